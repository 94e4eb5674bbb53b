using System.Runtime.CompilerServices;

namespace DcCone.Numerics;

/// <summary>Dynamic regularisation: a pivot d of expected sign s with s·d ≤ Threshold becomes s·Replacement.</summary>
internal readonly record struct PivotRule(double Threshold, double Replacement)
{
    /// <summary>Whether a pivot is finite and not zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsUsable(double pivot) => Math.Abs(pivot) is > 0 and <= double.MaxValue;

    /// <summary>The pivot to use; counts a replacement. A pivot that is not finite is kept, so that the failure shows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double pivot, int sign, ref int replaced)
    {
        if (sign * pivot > Threshold || !double.IsFinite(pivot))
            return pivot;

        replaced++;
        return sign * Replacement;
    }
}
