using System.Diagnostics;
using static System.FormattableString;

namespace DcCone.Benchmarks.Kernels;

/// <summary>Times the kernels on one thread, the dense ones beside OpenBLAS, and prints Markdown tables.</summary>
/// <remarks>The contenders take turns and each keeps its best time, so that a busy moment harms neither.</remarks>
internal static class KernelComparison
{
    private const int MinRounds = 5;
    private const double SecondsPerRow = 0.7;

    /// <summary>Quick calls are timed in batches about this long.</summary>
    private const double BatchSeconds = 5e-4;

    /// <summary>The relative difference beyond which two contenders have not computed the same thing.</summary>
    private const double Agreement = 1e-10;

    private static readonly int[] Orders = [24, 128, 500, 1500];

    /// <summary>The command <c>kernels [dense|sparse]</c>.</summary>
    public static int Run(string[] args)
    {
        if (args is not ([] or ["dense"] or ["sparse"]))
        {
            Console.Error.WriteLine("Usage: kernels [dense|sparse]");
            return 2;
        }

        if (args is not ["sparse"])
            WriteDense(Console.Out);
        if (args is not ["dense"])
            WriteSparse(Console.Out);
        return 0;
    }

    public static void WriteDense(TextWriter output)
    {
        output.WriteLine(OpenBlas.Installed?.Configuration ?? "OpenBLAS is missing (on Debian: libopenblas0-pthread), so there are no ratios.");
        output.WriteLine();
        output.WriteLine("| Kernel | n | DcCone, ms | OpenBLAS, ms | Speed against OpenBLAS |");
        output.WriteLine("|---|--:|--:|--:|--:|");
        foreach (var n in Orders)
        {
            var work = new DenseWork(n);
            output.WriteLine(Compare("Multiply", n, work.Multiply, work.PeerMultiply));
            output.WriteLine(Compare("Cholesky", n, work.Factor, work.PeerFactor));
            output.WriteLine(Compare("Eigenvectors", n, work.Eigen, work.PeerEigen));
        }

        output.WriteLine();
    }

    public static void WriteSparse(TextWriter output)
    {
        output.WriteLine("| Sparse LDL' | Unknowns | Entries of L | Analyse, ms | Factor, ms | GFLOP/s | Solve, ms |");
        output.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (var name in SparseWork.Names)
        {
            var work = new SparseWork(name);
            var analysis = work.Ldl.Analysis;
            var ms = BestMilliseconds(() => work.Analyze().Flops, work.Factor, work.Solve);
            output.Write(Invariant($"| {name} | {analysis.Order} | {analysis.FactorEntries} "));
            output.WriteLine(Invariant($"| {ms[0]:F2} | {ms[1]:F3} | {analysis.Flops / ms[1] / 1e6:F1} | {ms[2]:F3} |"));
        }

        output.WriteLine();
    }

    private static string Compare(string kernel, int n, Func<double> ours, Func<double> peer)
    {
        if (OpenBlas.Installed is null)
            return Invariant($"| {kernel} | {n} | {BestMilliseconds(ours)[0]:G4} | | |");

        var (value, expected) = (ours(), peer());
        if (!(Math.Abs(value - expected) <= Agreement * Math.Abs(expected)))
            throw new InvalidOperationException(Invariant($"{kernel} at n = {n} gives {value}, but OpenBLAS gives {expected}."));

        var ms = BestMilliseconds(ours, peer);
        return Invariant($"| {kernel} | {n} | {ms[0]:G4} | {ms[1]:G4} | {100 * ms[1] / ms[0]:F0}% |");
    }

    private static double[] BestMilliseconds(params Func<double>[] contenders)
    {
        var best = contenders.Select(contender => Seconds(contender, 1)).ToArray();
        var clock = Stopwatch.StartNew();
        for (var round = 0; round < MinRounds || clock.Elapsed.TotalSeconds < SecondsPerRow; round++)
        {
            for (var k = 0; k < contenders.Length; k++)
                best[k] = Math.Min(best[k], Seconds(contenders[k], 1 + (int)(BatchSeconds / best[k])));
        }

        return [.. best.Select(seconds => 1e3 * seconds)];
    }

    private static double Seconds(Func<double> contender, int calls)
    {
        var start = Stopwatch.GetTimestamp();
        for (var call = 0; call < calls; call++)
            contender();
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency / calls;
    }
}
