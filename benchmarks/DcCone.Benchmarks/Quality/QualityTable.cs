using System.Text.Json;
using DcCone.Benchmarks.Peers;
using DcCone.Samples;
using static System.FormattableString;

namespace DcCone.Benchmarks.Quality;

/// <summary>The command <c>quality</c>: the objective that each algorithm reaches, beside the paper's figure and the best one known.</summary>
internal static class QualityTable
{
    private const double Feasible = 1e-6;

    public static int Run(string[] args)
    {
        var (limit, names) = args is ["--time-limit", var seconds, .. var rest] ? (seconds, rest) : (null, args);
        try
        {
            if (names.FirstOrDefault(name => !QualityRow.All.Any(row => row.Matches(name))) is { } unknown)
            {
                throw new ArgumentException($"'{unknown}' selects none of {string.Join(", ", QualityRow.All.Select(row => row.Name))}.");
            }

            Write(QualityRow.All.Where(row => names.Length == 0 || names.Any(row.Matches)), limit);
            return 0;
        }
        catch (ArgumentException exception)
        {
            Console.Error.WriteLine($"{exception.Message}\nUsage: quality [--time-limit SECONDS] [ROW...]");
            return 2;
        }
    }

    private static void Write(IEnumerable<QualityRow> rows, string? limit)
    {
        Console.WriteLine(
            "A cell holds the best objective, then the number of starts and their total time, "
            + "a violation above 1e-6, and a status other than Critical."
            + (limit is null ? "" : $" The paper's algorithms are stopped after {limit} s."));
        Console.WriteLine(MarkdownTable.Header("Problem", "Best known", "Paper", "Its settings here", "Primal-dual", "Default", "Default short by"));
        foreach (var row in rows)
        {
            var (_, penalty) = row.Paper is null ? (0, "") : Solve(row, "penalty", row.PaperStarts, limit);
            var (_, primalDual) = Solve(row, "primal-dual", row.Starts, limit);
            var (objective, adaptive) = Solve(row, "auto", row.Starts, limit: null);

            // Every best value is the one furthest from zero. Adding zero turns −0 into 0.
            var shortfall = Math.Round(100 * (1 - objective / row.Best), 4) + 0.0;
            var (best, paper) = (Invariant($"{row.Best:0.000000}"), Invariant($"{row.Paper}"));
            Console.WriteLine(MarkdownTable.Row(row.Name, best, paper, penalty, primalDual, adaptive, Invariant($"{shortfall:0.####}%")));
        }
    }

    private static (double Objective, string Cell) Solve(QualityRow row, string algorithm, int starts, string? limit)
    {
        using var output = new StringWriter();
        using var error = new StringWriter();
        var words = $"{row.Words} --algorithm {algorithm} --starts {starts} --json{(limit is null ? "" : $" --time-limit {limit}")}";
        if (new SamplesProgram(output, error, isTerminal: false).Run(words.Split(' ')) != 0)
        {
            throw new ArgumentException(error.ToString().TrimEnd());
        }

        var report = JsonElement.Parse(output.ToString());
        var (objective, violation, status) = (Number("objective"), Number("violation"), report.GetProperty("status").GetString());
        var remarks = (violation <= Feasible ? "" : Invariant($", {violation:0e+0}")) + (status == nameof(SolveStatus.Critical) ? "" : $", {status}");
        return (objective, Invariant($"{objective:0.000000} ({starts}, {Number("seconds"):0.0} s{remarks})"));

        double Number(string key) => report.GetProperty(key) is { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : double.NaN;
    }
}
