using System.Globalization;
using DcCone.Conic;
using DcCone.InteriorPoint;
using DcCone.OrTools;
using static System.FormattableString;

namespace DcCone.Benchmarks.Corpus;

/// <summary>
/// Solves the problems that a folder's reference.csv lists. The exit code is 1 after a false claim, or after any miss in the quick part.
/// </summary>
internal static class CorpusRunner
{
    private const string Usage =
        "corpus FOLDER [--quick] [--solver interior-point|ortools|pdlp] [--threads N] [--tolerance T] [--time-limit SECONDS] [NAME...]";

    // The quick part is this many of the folder's smallest files.
    private const int QuickCount = 12;

    public static int Run(string[] args)
    {
        Request request;
        List<CorpusCase> cases;
        try
        {
            request = Parse(args);
            cases = Select(request);
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException or IOException)
        {
            Console.Error.WriteLine($"{error.Message}\nUsage: {Usage}");
            return 2;
        }

        Console.WriteLine(CorpusOutcome.Header);
        var outcomes = new List<CorpusOutcome>();
        foreach (var item in cases)
        {
            outcomes.Add(item.Run(request.Solver, request.Options));
            Console.WriteLine(outcomes[^1]);
        }

        var untried = outcomes.RemoveAll(outcome => outcome.Status == CorpusCase.Unsupported);
        var (right, falseClaims) = (outcomes.Count(outcome => outcome.IsRight), outcomes.Count(outcome => outcome.IsFalseClaim));
        var (iterations, seconds) = (outcomes.Sum(outcome => outcome.Iterations), outcomes.Sum(outcome => outcome.Time.TotalSeconds));
        Console.WriteLine(
            Invariant($"{right} of {outcomes.Count} right, {falseClaims} false claims, {iterations} iterations, {seconds:F2} seconds")
            + (untried > 0 ? $"; {untried} more have a cone that the solver lacks" : ""));
        return falseClaims > 0 || (request.Quick && right < cases.Count) ? 1 : 0;
    }

    private static List<CorpusCase> Select(Request request)
    {
        var cases = CorpusCase.ReadAll(request.Folder);
        if (cases.Find(item => !File.Exists(item.Path)) is { } missing)
        {
            throw new FileNotFoundException($"reference.csv lists {missing.Name}, which is not in the folder.");
        }

        if (request.Quick)
        {
            cases = [.. cases.Intersect(cases.OrderBy(item => new FileInfo(item.Path).Length).Take(QuickCount))];
        }

        cases.RemoveAll(item => request.Names.Length > 0 && !request.Names.Any(name => item.Name.Contains(name, StringComparison.OrdinalIgnoreCase)));
        return cases.Count > 0 ? cases : throw new ArgumentException("No problem of the folder matches.");
    }

    private static Request Parse(string[] args)
    {
        var (words, quick, solver, options) = (new List<string>(), false, "interior-point", new ConicOptions());
        var queue = new Queue<string>(args);
        while (queue.TryDequeue(out var word))
        {
            switch (word)
            {
                case "--quick":
                    quick = true;
                    break;
                case "--solver":
                    solver = ValueOf(word);
                    break;
                case "--threads":
                    options = options with { Threads = int.Parse(ValueOf(word), CultureInfo.InvariantCulture) };
                    break;
                case "--tolerance":
                    options = options with { Tolerance = double.Parse(ValueOf(word), CultureInfo.InvariantCulture) };
                    break;
                case "--time-limit":
                    options = options with { TimeLimit = TimeSpan.FromSeconds(double.Parse(ValueOf(word), CultureInfo.InvariantCulture)) };
                    break;
                default:
                    words.Add(word.StartsWith("--", StringComparison.Ordinal) ? throw new ArgumentException($"{word} is no option.") : word);
                    break;
            }
        }

        return words.Count > 0
            ? new Request(words[0], [.. words[1..]], quick, SolverNamed(solver), options)
            : throw new ArgumentException("The folder is missing.");

        string ValueOf(string option) => queue.TryDequeue(out var value) ? value : throw new ArgumentException($"{option} needs a value.");
    }

    private static ConicSolver SolverNamed(string name) => name switch
    {
        "interior-point" => new InteriorPointSolver(),
        "ortools" => new OrToolsSolver(),
        "pdlp" => new OrToolsSolver { Engine = OrToolsEngine.Pdlp },
        _ => throw new ArgumentException($"There is no solver '{name}'."),
    };

    private sealed record Request(string Folder, string[] Names, bool Quick, ConicSolver Solver, ConicOptions Options);
}
