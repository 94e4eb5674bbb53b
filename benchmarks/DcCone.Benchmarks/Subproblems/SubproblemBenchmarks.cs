using BenchmarkDotNet.Attributes;
using DcCone.Conic;
using DcCone.InteriorPoint;

namespace DcCone.Benchmarks.Subproblems;

/// <summary>One subproblem of compressed modes on one thread, from a cold start.</summary>
[MemoryDiagnoser]
public class SubproblemBenchmarks
{
    private readonly ConicOptions options = new() { Threads = 1 };
    private readonly InteriorPointSolver solver = new();
    private ConicProblem problem = null!;
    private ConicWorkspace workspace = null!;

    [Params(128, 1280)]
    public int Nodes { get; set; }

    [GlobalSetup]
    public void Prepare()
    {
        problem = PaperSubproblem.Modes(Nodes);
        workspace = solver.CreateWorkspace(problem);
    }

    [GlobalCleanup]
    public void Release() => workspace.Dispose();

    /// <summary>What the first outer iteration pays.</summary>
    [Benchmark]
    public double AnalyzeAndSolve() => solver.Solve(problem, options).Objective;

    /// <summary>What each later one pays, without the help of a warm start.</summary>
    [Benchmark]
    public double Solve() => workspace.Solve(problem, options).Objective;
}
