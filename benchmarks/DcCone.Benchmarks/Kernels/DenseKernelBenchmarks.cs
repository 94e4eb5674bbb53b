using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;

namespace DcCone.Benchmarks.Kernels;

/// <summary>Each dense kernel with OpenBLAS as its baseline, on one thread.</summary>
[MemoryDiagnoser]
[CategoriesColumn]
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByCategory)]
public class DenseKernelBenchmarks
{
    private DenseWork _work = null!;

    [Params(5, 24, 128, 500, 1500)]
    public int N { get; set; }

    [GlobalSetup]
    public void Setup() => _work = new DenseWork(N);

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Multiply")]
    public double OpenBlasMultiply() => _work.PeerMultiply();

    [Benchmark]
    [BenchmarkCategory("Multiply")]
    public double Multiply() => _work.Multiply();

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Cholesky")]
    public double OpenBlasCholesky() => _work.PeerFactor();

    [Benchmark]
    [BenchmarkCategory("Cholesky")]
    public double Cholesky() => _work.Factor();

    [Benchmark(Baseline = true)]
    [BenchmarkCategory("Eigenvectors")]
    public double OpenBlasEigenvectors() => _work.PeerEigen();

    [Benchmark]
    [BenchmarkCategory("Eigenvectors")]
    public double Eigenvectors() => _work.Eigen();
}
