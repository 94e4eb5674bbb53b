using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>A symmetric matrix X that is sparse today, held by whole columns as the right factor of a product.</summary>
internal sealed class SparseFactor
{
    /// <summary>With one nonzero in this many entries, the product still costs less than a dense one.</summary>
    private const int SparseRatio = 5;

    /// <summary>The rows of the product that are summed in registers at a time.</summary>
    private const int Panel = 32;

    /// <summary>The operations that are worth a second thread.</summary>
    private const double ThreadedWork = 1e6;

    private readonly int order;
    private readonly int[] starts;
    private readonly int[] rows;
    private readonly double[] values;
    private readonly int[] found;
    private readonly Action<int, int> multiplyPanel;
    private double[] left = [];
    private double[] product = [];

    public SparseFactor(int order)
    {
        var capacity = Packed.Length(order) / SparseRatio;
        (this.order, starts, found, multiplyPanel) = (order, new int[order + 2], new int[capacity], MultiplyPanel);
        (rows, values) = (new int[2 * capacity], new double[2 * capacity]);
    }

    /// <summary>Reads a packed matrix; false if it is too full or too small to gain anything.</summary>
    public bool TryLoad(ReadOnlySpan<double> packed)
    {
        var count = order < Panel ? -1 : FindNonzeros(packed);
        if (count < 0)
        {
            return false;
        }

        // The first pass counts each column two places ahead, and the second fills it through the place between.
        Array.Clear(starts);
        Distribute(packed, count, fill: false);
        for (var j = 2; j < starts.Length; j++)
        {
            starts[j] += starts[j - 1];
        }

        Distribute(packed, count, fill: true);
        return true;
    }

    /// <summary>result ← factor·X, for square arrays.</summary>
    public void Multiply(double[] factor, double[] result, int threads)
    {
        MatrixView.RequireLength(Math.Min(factor.Length, result.Length), order * order);
        (left, product) = (factor, result);
        ForkJoin.For(order / Panel, (double)starts[order] * order >= ThreadedWork ? threads : 1, multiplyPanel);
    }

    private int FindNonzeros(ReadOnlySpan<double> packed)
    {
        var count = 0;
        for (var k = 0; k < packed.Length; k++)
        {
            if (packed[k] != 0)
            {
                if (count == found.Length)
                {
                    return -1;
                }

                found[count++] = k;
            }
        }

        return count;
    }

    private void Distribute(ReadOnlySpan<double> packed, int count, bool fill)
    {
        for (int e = 0, j = 0, diagonal = 0; e < count; e++)
        {
            for (; found[e] >= diagonal + order - j; j++)
            {
                diagonal += order - j;
            }

            var i = j + found[e] - diagonal;
            var value = packed[found[e]] * (i == j ? 1 : 1 / Packed.Root2);
            Place(i, j, value, fill);
            if (i != j)
            {
                Place(j, i, value, fill);
            }
        }
    }

    private void Place(int row, int column, double value, bool fill)
    {
        var place = starts[column + (fill ? 1 : 2)]++;
        if (fill)
        {
            (rows[place], values[place]) = (row, value);
        }
    }

    // The rows that are left over form a panel that overlaps the last whole one, on the same thread.
    private void MultiplyPanel(int index, int worker)
    {
        MultiplyRows(index * Panel);
        if (index == order / Panel - 1 && order % Panel != 0)
        {
            MultiplyRows(order - Panel);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void MultiplyRows(int first)
    {
        fixed (double* source = &left[first], target = &product[first], entries = values)
        fixed (int* at = rows, bounds = starts)
        {
            for (nint j = 0, k = 0, n = order; j < n; j++)
            {
                Vector256<double> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
                for (nint end = bounds[j + 1]; k < end; k++)
                {
                    var value = Vector256.Create(entries[k]);
                    var column = source + at[k] * n;
                    a = Vector256.MultiplyAddEstimate(value, Vector256.Load(column), a);
                    b = Vector256.MultiplyAddEstimate(value, Vector256.Load(column + 4), b);
                    c = Vector256.MultiplyAddEstimate(value, Vector256.Load(column + 8), c);
                    d = Vector256.MultiplyAddEstimate(value, Vector256.Load(column + 12), d);
                    e = Vector256.MultiplyAddEstimate(value, Vector256.Load(column + 16), e);
                    f = Vector256.MultiplyAddEstimate(value, Vector256.Load(column + 20), f);
                    g = Vector256.MultiplyAddEstimate(value, Vector256.Load(column + 24), g);
                    h = Vector256.MultiplyAddEstimate(value, Vector256.Load(column + 28), h);
                }

                var sum = target + j * n;
                a.Store(sum);
                b.Store(sum + 4);
                c.Store(sum + 8);
                d.Store(sum + 12);
                e.Store(sum + 16);
                f.Store(sum + 20);
                g.Store(sum + 24);
                h.Store(sum + 28);
            }
        }
    }
}
