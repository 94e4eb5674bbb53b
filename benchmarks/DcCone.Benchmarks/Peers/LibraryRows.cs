using System.Diagnostics;
using DcCone.Benchmarks.Subproblems;
using DcCone.Conic;
using DcCone.InteriorPoint;

namespace DcCone.Benchmarks.Peers;

/// <summary>The rows of the comparison that look inside a solve, and so run in this process.</summary>
internal static class LibraryRows
{
    // Linear growth would be 10; the rest allows for caches and the collector.
    private const int MostGrowth = 15;

    // In bytes. A smaller difference is no object, but the padding of a string.
    private const int SmallestObject = 24;

    public static IEnumerable<Finding> Build()
    {
        // The first run compiles the code.
        TimeChain(10_000);
        var (small, large) = (TimeChain(10_000), TimeChain(100_000));
        var growth = large.Build / small.Build;
        yield return new(
            "Building and compiling 100,000 scalar constraints",
            $"at most {MostGrowth} times the time of 10,000, and less than the solve",
            $"{large.Build:0.00} s, {growth:0.0} times; the solve takes {large.Solve:0.00} s",
            growth <= MostGrowth && large.Build < large.Solve);
    }

    /// <summary>Two solves in one workspace differ by a few iterations alone, so what the longer one allocates more is theirs.</summary>
    public static IEnumerable<Finding> Allocation()
    {
        const int Few = 2, More = 8;
        foreach (var (name, problem) in new[] { ("compressed modes", PaperSubproblem.Modes(128)), ("packing", PaperSubproblem.Packing(6)) })
        {
            using var workspace = new InteriorPointSolver().CreateWorkspace(problem);
            Allocated(More);
            var (few, more) = (Allocated(Few), Allocated(More));
            var extra = more.Bytes - few.Bytes < SmallestObject ? 0 : more.Bytes - few.Bytes;
            yield return new(
                $"An interior-point iteration of {name}",
                "no allocation",
                $"{extra} bytes in {more.Iterations - few.Iterations} iterations",
                extra == 0);

            // The closing message quotes numbers, so its length differs between the two solves and is left out.
            (long Bytes, int Iterations) Allocated(int iterations)
            {
                var options = new ConicOptions { Threads = 1, MaxIterations = iterations };
                var before = GC.GetAllocatedBytesForCurrentThread();
                var solution = workspace.Solve(problem, options);
                return (GC.GetAllocatedBytesForCurrentThread() - before - sizeof(char) * solution.Message.Length, solution.Iterations);
            }
        }
    }

    /// <summary>A banded linear program, written one constraint at a time. It counts as built when its conic form reaches the solver.</summary>
    private static (double Build, double Solve) TimeChain(int count)
    {
        GC.Collect();
        var (random, clock, built) = (new Random(1), Stopwatch.StartNew(), double.NaN);
        var x = Variable.Vector("x", count + 2);
        var solution = Problem
            .Minimize(Atoms.Sum(x))
            .SubjectTo(Enumerable.Range(0, count).Select(i => x[i] + random.NextDouble() * x[i + 1] + 2 * x[i + 2] >= random.NextDouble()))
            .SubjectTo(x >= 0)
            .Solve(new SolveOptions { Threads = 1, OnSubproblem = _ => built = double.IsNaN(built) ? clock.Elapsed.TotalSeconds : built });
        return solution.Status == SolveStatus.Optimal
            ? (built, clock.Elapsed.TotalSeconds - built)
            : throw new InvalidOperationException($"The chain of {count} constraints was not solved. {solution}");
    }
}
