using System.Diagnostics;
using System.Globalization;
using DcCone.Conic;
using DcCone.Formats;

namespace DcCone.Benchmarks.Corpus;

/// <summary>A line of a reference.csv: a file, and its optimal value with an absolute tolerance or else its status.</summary>
internal sealed record CorpusCase(string Path, string Expected, double Tolerance)
{
    /// <summary>The status of a file that the reader refuses, or that is too large for the solver.</summary>
    public const string Refused = "Refused";

    /// <summary>The status of a problem with a cone that the solver lacks.</summary>
    public const string Unsupported = "Unsupported";

    public string Name => System.IO.Path.GetFileName(Path);

    /// <summary>The optimal value, or null if a status is expected.</summary>
    public double? Value => double.TryParse(Expected, CultureInfo.InvariantCulture, out var value) ? value : null;

    public static List<CorpusCase> ReadAll(string folder) =>
    [
        .. File.ReadLines(System.IO.Path.Combine(folder, "reference.csv")).Skip(1).Where(line => !string.IsNullOrWhiteSpace(line))
            .Select(line => line.Split(',', StringSplitOptions.TrimEntries) switch
            {
                [var file, var expected, var tolerance, ..] => new CorpusCase(
                    System.IO.Path.Combine(folder, file), expected, tolerance == "" ? 0 : double.Parse(tolerance, CultureInfo.InvariantCulture)),
                _ => throw new FormatException($"The line '{line}' of reference.csv must read file,expected,tolerance."),
            }),
    ];

    /// <summary>Reads and solves the problem. The time is that of both.</summary>
    public CorpusOutcome Run(ConicSolver solver, ConicOptions options)
    {
        var clock = Stopwatch.StartNew();
        try
        {
            var file = Path.EndsWith(".json", StringComparison.OrdinalIgnoreCase) ? null : ConicFile.Read(Path);
            var solution = solver.Solve(file?.Problem ?? QuadraticProgramFile.Read(Path), options);
            var objective = file?.ObjectiveOf(solution) ?? solution.Objective;
            return new(this, solution.Status.ToString(), objective, solution.Iterations, clock.Elapsed, solution.Message);
        }
        catch (Exception error) when (error is ConicFileException or InsufficientMemoryException or NotSupportedException)
        {
            return new(this, error is NotSupportedException ? Unsupported : Refused, double.NaN, 0, clock.Elapsed, error.Message);
        }
    }
}
