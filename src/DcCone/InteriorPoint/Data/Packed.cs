using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>Converts between square matrices and the semidefinite cone's coordinates: the lower triangle, with √2 off the diagonal.</summary>
internal static class Packed
{
    public const double Root2 = 1.4142135623730951;

    /// <summary>Up to this order, plain loops beat vector instructions and blocked transposition.</summary>
    private const int SmallOrder = 12;

    public static int Length(int order) => (int)((long)order * (order + 1) / 2);

    public static int Index(int order, int row, int column)
    {
        var (i, j) = (Math.Max(row, column), Math.Min(row, column));
        return (int)((long)j * (2 * order - j - 1) / 2) + i;
    }

    /// <summary>The row and the column of a coordinate.</summary>
    public static (int Row, int Column) Entry(int order, int index)
    {
        var fromEnd = Length(order) - 1 - index;
        var column = order - 1 - (int)((Math.Sqrt(8.0 * fromEnd + 1) - 1) / 2);
        return (column + index - Index(order, column, column), column);
    }

    /// <summary>Packs the lower triangle.</summary>
    public static void Pack(ReadOnlySpan<double> square, int order, Span<double> packed)
    {
        for (int j = 0, k = 0; j < order; k += order - j, j++)
        {
            var column = square.Slice(j * order + j, order - j);
            if (order > SmallOrder)
            {
                Vectors.Scale(Root2, column, packed.Slice(k, column.Length));
            }
            else
            {
                for (var i = 1; i < column.Length; i++)
                {
                    packed[k + i] = Root2 * column[i];
                }
            }

            packed[k] = column[0];
        }
    }

    /// <summary>Packs the symmetric part, a band of columns at a time. The scratch holds as many numbers as the matrix.</summary>
    public static void PackSymmetricPart(MatrixView square, Span<double> scratch, Span<double> packed)
    {
        const int Band = 16;
        var order = square.Rows;
        for (int first = 0, k = 0; first < order; first += Band)
        {
            var width = Math.Min(Band, order - first);
            var mirror = new MatrixView(scratch, order - first, width);
            Dense.Transpose(square.Block(first, first, width, order - first), mirror);
            for (var j = first; j < first + width; k += order - j, j++)
            {
                var column = packed.Slice(k, order - j);
                Vectors.Combine(1 / Root2, square.Column(j)[j..], 1 / Root2, mirror.Column(j - first)[(j - first)..], column);
                column[0] = square[j, j];
            }
        }
    }

    /// <summary>Writes the lower triangle only.</summary>
    public static void UnpackLower(ReadOnlySpan<double> packed, int order, Span<double> square)
    {
        for (int j = 0, k = 0; j < order; k += order - j, j++)
        {
            Vectors.Scale(1 / Root2, packed[k..], square.Slice(j * order + j, order - j));
            square[j * order + j] = packed[k];
        }
    }

    public static void Unpack(ReadOnlySpan<double> packed, int order, Span<double> square)
    {
        if (order > SmallOrder)
        {
            UnpackLower(packed, order, square);
            Dense.MirrorLower(new MatrixView(square, order, order));
            return;
        }

        for (int j = 0, k = 0; j < order; j++)
        {
            square[j * order + j] = packed[k++];
            for (var i = j + 1; i < order; i++)
            {
                square[j * order + i] = square[i * order + j] = packed[k++] * (1 / Root2);
            }
        }
    }
}
