using BenchmarkDotNet.Attributes;

namespace DcCone.Benchmarks.Kernels;

/// <summary>The three phases of the sparse LDLᵀ on the shapes of the solver's Newton systems.</summary>
[MemoryDiagnoser]
public class SparseKernelBenchmarks
{
    private SparseWork _work = null!;

    public static IEnumerable<string> Shapes => SparseWork.Names;

    [ParamsSource(nameof(Shapes))]
    public string Shape { get; set; } = "";

    [GlobalSetup]
    public void Setup() => _work = new SparseWork(Shape);

    [Benchmark]
    public double Analyze() => _work.Analyze().Flops;

    [Benchmark]
    public double Factor() => _work.Factor();

    [Benchmark]
    public double Solve() => _work.Solve();
}
