using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// Forms a Schur complement as BᵀB, where column j of B is TᵀAⱼT, packed and weighted. One dense product does nearly all the work,
/// which suits small blocks with full matrices, and it is the only way for a block with an eliminated slack.
/// </summary>
internal sealed class DenseSchur
{
    /// <summary>The entries of B in one thread's share, which make waking the thread worthwhile.</summary>
    private const int ChunkEntries = 15_000;

    /// <summary>Vector loops read and write this many numbers past the end of a column.</summary>
    private const int Overrun = 4;

    private readonly MatrixList list;
    private readonly SchurScratch scratch;
    private readonly Action<int, int> formChunk;
    private readonly double[] transposed;

    // The factors that pack and weight an entry of the lower triangle.
    private readonly double[] factors;
    private readonly int chunkColumns;
    private readonly int stride;
    private RunContext? context;

    public DenseSchur(MatrixList list, SchurScratch scratch)
    {
        var (n, rows) = (list.Order, Packed.Length(list.Order));
        (this.list, this.scratch, formChunk, transposed) = (list, scratch, FormChunk, new double[n * n + Overrun]);
        (chunkColumns, stride, factors) = (1 + ChunkEntries / rows, rows + Overrun, new double[rows + Overrun]);
        scratch.Request(
            list.Count, (double)stride * list.Count, n * (n + (3.0 + 2 * Math.Min(chunkColumns, list.Count)) * list.MostHubs) + Overrun);
    }

    /// <summary>The time of forming the complement, in the units of <see cref="SparseSchur.Cost(MatrixList)"/>.</summary>
    public static double Cost(MatrixList list)
    {
        const double CallOverhead = 50;
        double n = list.Order, count = list.Count, rows = Packed.Length(list.Order);
        return count * (CallOverhead + rows) + (rows * count * count / 2 + 2 * n * n * list.TotalHubs) / SparseSchur.DenseSpeedup;
    }

    /// <summary>
    /// Returns the lower triangle, which lives in the shared scratch. Entry (i, j) of each TᵀAT counts with its weight, if there
    /// are any.
    /// </summary>
    public MatrixView Form(double[] transform, double[]? weights, RunContext run)
    {
        var n = list.Order;
        for (int j = 0, k = 0; j < n; j++)
        {
            for (var i = j; i < n; i++)
            {
                factors[k++] = (i == j ? 1 : Packed.Root2) * (weights is null ? 1 : Math.Sqrt(weights[i + j * n]));
            }
        }

        context = run;
        Dense.Transpose(new MatrixView(transform, n, n), new MatrixView(transposed, n, n));
        ForkJoin.For((list.Count + chunkColumns - 1) / chunkColumns, run.Threads, formChunk);
        var complement = scratch.Complement(list.Count);
        Dense.RankUpdate(1, new MatrixView(scratch.Shared, Packed.Length(n), list.Count, stride), Op.Transpose, 0, complement, run.Threads);
        return complement;
    }

    private void FormChunk(int chunk, int worker)
    {
        context!.ThrowIfInterrupted();
        var (n, first, end) = (list.Order, chunk * chunkColumns, Math.Min((chunk + 1) * chunkColumns, list.Count));
        var memory = scratch.Of(worker).AsSpan();
        var hubs = 0;
        for (var j = first; j < end; j++)
        {
            hubs += list.HubCounts[j];
        }

        // One product transforms the vectors x of all the chunk's hubs.
        var images = memory[..(n * hubs + Overrun)];
        var rest = memory[images.Length..];
        list.WriteVectors(first, end, new MatrixView(rest, n, hubs));
        Dense.Multiply(
            1, new MatrixView(transposed, n, n), Op.None, new MatrixView(rest, n, hubs), Op.None, 0, new MatrixView(images, n, hubs));
        for (var j = first; j < end; images = images[(n * list.HubCounts[j++])..])
        {
            var column = scratch.Shared.AsSpan(j * stride, stride);
            if (list.HubCounts[j] is 1 or 2)
            {
                WriteArrows(j, images, column);
            }
            else
            {
                WriteProduct(j, images, rest, column);
            }
        }
    }

    /// <summary>Writes Σ (abᵀ + baᵀ) for a = Tᵀe and b = Tᵀx of one or two hubs, straight into the packed column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void WriteArrows(int matrix, Span<double> images, Span<double> column)
    {
        var (n, second) = (list.Order, list.HubCounts[matrix] - 1);
        fixed (double* t = transposed, b = images, weights = factors, target = column)
        {
            double* a = t + n * list.Hubs[list.Starts[matrix]], c = t + n * list.Hubs[list.Starts[matrix + 1] - 1], d = b + n * second;
            for (nint j = 0, k = 0; j < n; k += n - j - 1, j++)
            {
                var (aj, bj) = (Vector256.Create(a[j]), Vector256.Create(b[j]));
                var (cj, dj) = (Vector256.Create(second * c[j]), Vector256.Create(second * d[j]));
                for (var i = j; i < n; i += Overrun)
                {
                    var sum =
                        aj * Vector256.Load(b + i) + bj * Vector256.Load(a + i) + (cj * Vector256.Load(d + i) + dj * Vector256.Load(c + i));
                    (sum * Vector256.Load(weights + k + i)).Store(target + k + i);
                }
            }
        }
    }

    private void WriteProduct(int matrix, Span<double> images, Span<double> memory, Span<double> column)
    {
        // The columns are TᵀE, TᵀX and TᵀE again.
        var (n, hubs) = (list.Order, list.HubCounts[matrix]);
        var pairs = new MatrixView(memory[(n * n)..], n, 3 * hubs);
        list.CopyHubColumns(matrix, new MatrixView(transposed, n, n), pairs);
        images[..(n * hubs)].CopyTo(memory[(n * (n + hubs))..]);
        memory.Slice(n * n, n * hubs).CopyTo(memory[(n * (n + 2 * hubs))..]);
        Dense.MultiplyLower(
            1, pairs.Block(0, 0, n, 2 * hubs), Op.None, pairs.Block(0, hubs, n, 2 * hubs), Op.Transpose, 0, new MatrixView(memory, n, n));
        for (int j = 0, k = 0; j < n; k += n - j, j++)
        {
            Vectors.Multiply(memory[(j * n + j)..], factors.AsSpan(k), column.Slice(k, n - j));
        }
    }
}
