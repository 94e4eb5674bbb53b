using System.Runtime.CompilerServices;
using DcCone.Conic;
using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>Products with compressed columns, through pointers: bounds checks would triple the time of these loops.</summary>
internal static unsafe class SparseProducts
{
    /// <summary>y += scale·Mx.</summary>
    public static void AddProduct(this CompressedMatrix matrix, double scale, ReadOnlySpan<double> x, Span<double> y)
    {
        MatrixView.RequireLength(y.Length, matrix.Rows);
        fixed (int* starts = matrix.Starts, rows = matrix.Indices)
        fixed (double* entries = matrix.Entries, source = x[..matrix.Columns], target = y)
        {
            for (nint j = 0, k = 0, columns = matrix.Columns; j < columns; j++)
            {
                var factor = scale * source[j];
                nint end = starts[j + 1];
                for (; k + 1 < end; k += 2)
                {
                    target[rows[k]] += entries[k] * factor;
                    target[rows[k + 1]] += entries[k + 1] * factor;
                }

                if (k < end)
                {
                    target[rows[k]] += entries[k] * factor;
                    k++;
                }
            }
        }
    }

    /// <summary>y += scale·Mᵀx.</summary>
    public static void AddTransposedProduct(this CompressedMatrix matrix, double scale, ReadOnlySpan<double> x, Span<double> y)
    {
        MatrixView.RequireLength(x.Length, matrix.Rows);
        fixed (int* starts = matrix.Starts, rows = matrix.Indices)
        fixed (double* entries = matrix.Entries, source = x, target = y[..matrix.Columns])
        {
            for (nint j = 0, columns = matrix.Columns; j < columns; j++)
            {
                target[j] += scale * Dot(entries, rows, starts[j], starts[j + 1], source);
            }
        }
    }

    /// <summary>Σ values[k]·x[indices[k]] for k from first up to end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* values, int* indices, nint first, nint end, double* x)
    {
        var (even, odd, k) = (0.0, 0.0, first);
        for (; k + 3 < end; k += 4)
        {
            even += values[k] * x[indices[k]] + values[k + 2] * x[indices[k + 2]];
            odd += values[k + 1] * x[indices[k + 1]] + values[k + 3] * x[indices[k + 3]];
        }

        for (; k < end; k++)
        {
            even += values[k] * x[indices[k]];
        }

        return even + odd;
    }

    /// <summary>target[k] ← source[positions[k]], for positions that the caller has found inside the source.</summary>
    public static void Gather(double[] source, int[] positions, double[] target)
    {
        MatrixView.RequireLength(target.Length, positions.Length);
        fixed (int* at = positions)
        fixed (double* from = source, to = target)
        {
            for (nint k = 0, count = positions.Length; k < count; k++)
            {
                to[k] = from[at[k]];
            }
        }
    }
}
