using System.Diagnostics;
using DcCone.Conic;
using DcCone.InteriorPoint;
using DcCone.OrTools;
using static System.FormattableString;

namespace DcCone.Benchmarks.Solvers;

/// <summary>Times the built-in solver and the OR-Tools adapter on the same subproblems, and checks that the adapter frees its memory.</summary>
internal static class SolverComparison
{
    private const int OuterIterations = 8;
    private const int Repeats = 3;
    private const double LargestDisagreement = 1e-6;
    private const int MemorySolves = 1000;

    // Room for the allocators' own drift: about 20 KB a solve.
    private const long LargestGrowth = 20 << 20;

    private static readonly ConicOptions Options = new() { Threads = 1, WarmStart = true };

    public static int Run(string[] args)
    {
        switch (args)
        {
            case []:
                return WriteTable(Console.Out) ? 0 : 1;
            case ["memory"]:
                return WriteMemory(Console.Out) ? 0 : 1;
            default:
                Console.Error.WriteLine("Usage: solvers [memory]");
                return 2;
        }
    }

    /// <summary>Prints a Markdown table. False if a solve failed or the two solvers' values differ.</summary>
    public static bool WriteTable(TextWriter writer)
    {
        SubproblemSequence[] sequences =
        [
            SubproblemSequence.Circles(20), SubproblemSequence.Circles(80),
            SubproblemSequence.Recovery("LP", 200), SubproblemSequence.Recovery("LP", 2000),
            SubproblemSequence.Recovery("QP", 40), SubproblemSequence.Recovery("QP", 400),
            SubproblemSequence.Recovery("SOCP", 40), SubproblemSequence.Recovery("SOCP", 400),
        ];
        writer.WriteLine(
            "| subproblem | variables | rows | first: built-in, ms | OR-Tools, ms | ratio "
            + "| later: built-in, ms | OR-Tools, ms | ratio | values differ by |");
        writer.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        var agree = true;
        foreach (var sequence in sequences)
        {
            var problems = Record(sequence);
            var (own, other) = (Measure(new InteriorPointSolver(), problems), Measure(new OrToolsSolver(), problems));
            var difference = own.Values.Zip(other.Values, (a, b) => Math.Abs(a - b) / Math.Max(1, Math.Abs(a))).Aggregate(Math.Max);
            agree &= difference <= LargestDisagreement;
            writer.WriteLine(
                Invariant($"| {sequence.Name} | {problems[0].Cost.Length} | {problems[0].Matrix.Rows} ")
                + Invariant($"| {own.First:F2} | {other.First:F2} | {other.First / own.First:F1} ")
                + Invariant($"| {own.Later:F2} | {other.Later:F2} | {other.Later / own.Later:F1} | {difference:0e+0} |"));
        }

        return agree;
    }

    /// <summary>Prints how much the process grows over a thousand solves, after as many to warm up. False if it leaks.</summary>
    public static bool WriteMemory(TextWriter writer)
    {
        var (solver, problems) = (new OrToolsSolver(), Record(SubproblemSequence.Recovery("SOCP", 40)));
        using var workspace = solver.CreateWorkspace(problems[0]);
        (string Name, Func<ConicProblem, ConicSolution> Solve)[] loops =
            [("a new workspace each", problem => solver.Solve(problem)), ("one workspace, warm", problem => workspace.Solve(problem, Options))];
        writer.WriteLine($"| {MemorySolves} solves | before, MiB | after, MiB |\n|---|--:|--:|");
        var isSteady = true;
        foreach (var (name, solve) in loops)
        {
            var (before, after) = (MemoryAfter(solve, problems), MemoryAfter(solve, problems));
            isSteady &= after - before <= LargestGrowth;
            writer.WriteLine(Invariant($"| {name} | {before / 1048576.0:F1} | {after / 1048576.0:F1} |"));
        }

        return isSteady;
    }

    private static long MemoryAfter(Func<ConicProblem, ConicSolution> solve, List<ConicProblem> problems)
    {
        for (var k = 0; k < MemorySolves; k++)
        {
            solve(problems[k % problems.Count]);
        }

        GC.Collect();
        GC.WaitForPendingFinalizers();
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive);
        return Environment.WorkingSet;
    }

    // Both solvers get the subproblems of one run, which their own iterates would not give them.
    private static List<ConicProblem> Record(SubproblemSequence sequence)
    {
        var problems = new List<ConicProblem> { sequence.At(sequence.Start) };
        while (problems.Count < OuterIterations)
        {
            problems.Add(sequence.At(new InteriorPointSolver().Solve(problems[^1], Options).Primal.ToArray()));
        }

        return problems;
    }

    // The best of a few runs: the first solve with its workspace, and the mean of the later ones. A failed solve has the value NaN.
    private static (double First, double Later, double[] Values) Measure(ConicSolver solver, List<ConicProblem> problems)
    {
        var (first, later, values) = (double.MaxValue, double.MaxValue, new double[problems.Count]);
        for (var (run, total) = (0, Stopwatch.StartNew()); run < Repeats || total.Elapsed.TotalSeconds < 1; run++)
        {
            var clock = Stopwatch.StartNew();
            using var workspace = solver.CreateWorkspace(problems[0]);
            for (var k = 0; k < problems.Count; k++)
            {
                var solution = workspace.Solve(problems[k], Options);
                values[k] = solution.Status is SolveStatus.Optimal or SolveStatus.Inaccurate ? solution.Objective : double.NaN;
                if (k == 0)
                {
                    first = Math.Min(first, clock.Elapsed.TotalMilliseconds);
                    clock.Restart();
                }
            }

            later = Math.Min(later, clock.Elapsed.TotalMilliseconds / (problems.Count - 1));
        }

        return (first, later, values);
    }
}
