namespace DcCone.Numerics;

/// <summary>How a kernel runs: by default on one thread, with the widest vectors of the processor. A thread count converts to it.</summary>
/// <remarks>Results are the same to the last bit for every thread count, but not for every vector width.</remarks>
internal readonly struct Execution(int threads, SimdKernels? kernels = null)
{
    public int Threads => Math.Max(threads, 1);

    public SimdKernels Kernels => kernels ?? SimdKernels.Widest;

    public static implicit operator Execution(int threads) => new(threads);
}
