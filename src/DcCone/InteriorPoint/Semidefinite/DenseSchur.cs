using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// Forms a Schur complement as BᵀB, where column j of B is TᵀAⱼT, packed and weighted. One dense product does nearly all the work,
/// which suits small blocks with full matrices, and it is the only way for a block with an eliminated slack.
/// </summary>
internal sealed class DenseSchur
{
    /// <summary>The entries of B in one thread's share, which make waking the thread worthwhile.</summary>
    private const int ChunkEntries = 10_000;

    private readonly MatrixList list;
    private readonly SchurScratch scratch;
    private readonly Action<int, int> formChunk;
    private readonly double[] transposed;
    private readonly int chunkColumns;
    private double[]? weights;
    private RunContext? context;

    public DenseSchur(MatrixList list, SchurScratch scratch)
    {
        var n = list.Order;
        (this.list, this.scratch, formChunk, transposed) = (list, scratch, FormChunk, new double[n * n]);
        chunkColumns = 1 + ChunkEntries / Packed.Length(n);
        scratch.Request(list.Count, (double)Packed.Length(n) * list.Count, n * (n + 3.0 * list.MostHubs));
    }

    /// <summary>The time of forming the complement, in the units of <see cref="SparseSchur.Cost(MatrixList)"/>.</summary>
    public static double Cost(MatrixList list)
    {
        const double CallOverhead = 200;
        double n = list.Order, count = list.Count, rows = Packed.Length(list.Order);
        return count * (CallOverhead + rows) + n * list.Values.Length / 4 + (rows * count * count / 2 + 2 * n * n * list.HubCounts.Sum()) / SparseSchur.DenseSpeedup;
    }

    /// <summary>Returns the lower triangle, which lives in the shared scratch.</summary>
    public MatrixView Form(double[] transform, double[]? packedWeights, RunContext run)
    {
        var n = list.Order;
        (weights, context) = (packedWeights, run);
        Dense.Transpose(new MatrixView(transform, n, n), new MatrixView(transposed, n, n));
        ForkJoin.For((list.Count + chunkColumns - 1) / chunkColumns, run.Threads, formChunk);
        var complement = scratch.Complement(list.Count);
        Dense.RankUpdate(1, new MatrixView(scratch.Shared, Packed.Length(n), list.Count), Op.Transpose, 0, complement, run.Threads);
        return complement;
    }

    private void FormChunk(int chunk, int worker)
    {
        context!.ThrowIfInterrupted();
        var (n, rows) = (list.Order, Packed.Length(list.Order));
        var memory = scratch.Of(worker).AsSpan();
        var product = memory[..(n * n)];
        for (var j = chunk * chunkColumns; j < Math.Min((chunk + 1) * chunkColumns, list.Count); j++)
        {
            // The columns are TᵀE, TᵀX and TᵀE again.
            var hubs = list.HubCounts[j];
            var factors = new MatrixView(memory[(n * n)..], n, 3 * hubs);
            list.Transform(j, new MatrixView(transposed, n, n), factors.Block(0, 0, n, hubs), factors.Block(0, hubs, n, hubs), product);
            factors.Block(0, 0, n, hubs).CopyTo(factors.Block(0, 2 * hubs, n, hubs));
            var square = new MatrixView(product, n, n);
            Dense.MultiplyLower(1, factors.Block(0, 0, n, 2 * hubs), Op.None, factors.Block(0, hubs, n, 2 * hubs), Op.Transpose, 0, square);
            var column = scratch.Shared.AsSpan(j * rows, rows);
            Packed.Pack(product, n, column);
            if (weights is not null)
            {
                Vectors.Multiply(column, weights, column);
            }
        }
    }
}
