namespace DcCone.Numerics;

/// <summary>Exact scaling by a power of two, which keeps the squares inside a decomposition from overflowing or underflowing.</summary>
internal static unsafe class BinaryScale
{
    /// <summary>Keeps the scale and its inverse normal numbers.</summary>
    private const int MaxExponent = 1020;

    /// <summary>The factor that brings the largest entry near one, or NaN if an entry is not finite.</summary>
    public static double Of(MatrixView a, bool lowerOnly)
    {
        // Without the sign, the bit patterns of doubles are ordered as their sizes are, with NaN above all.
        var largest = 0L;
        fixed (double* origin = a)
        {
            for (nint j = 0; j < a.Columns; j++)
            {
                var column = (long*)origin + j * a.Stride;
                for (var i = lowerOnly ? j : 0; i < a.Rows; i++)
                    largest = Math.Max(largest, column[i] & long.MaxValue);
            }
        }

        var size = BitConverter.Int64BitsToDouble(largest);
        if (!double.IsFinite(size))
            return double.NaN;
        return size == 0 ? 1 : Math.ScaleB(1, -Math.Clamp(Math.ILogB(size), -MaxExponent, MaxExponent));
    }
}
