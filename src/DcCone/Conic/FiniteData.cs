using static System.FormattableString;

namespace DcCone.Conic;

/// <summary>Rejects NaN and infinite data, with an error that names the entry.</summary>
internal static class FiniteData
{
    public static void Require(ReadOnlySpan<double> values, string name)
    {
        for (var k = 0; k < values.Length; k++)
        {
            if (!double.IsFinite(values[k]))
            {
                throw new ArgumentException(Invariant($"Entry {k} of {name} is {values[k]}; it must be a finite number."));
            }
        }
    }

    public static void Require(CompressedMatrix matrix, string name)
    {
        if (!Array.TrueForAll(matrix.Entries, double.IsFinite))
        {
            var (row, column, value) = matrix.EnumerateEntries().First(entry => !double.IsFinite(entry.Value));
            throw new ArgumentException(Invariant($"Entry ({row}, {column}) of {name} is {value}; it must be a finite number."));
        }
    }
}
