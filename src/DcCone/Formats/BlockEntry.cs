using System.Globalization;
using DcCone.Cones;

namespace DcCone.Formats;

/// <summary>Where a row of a problem lies in a block of a file, counted from 0 and in the lower triangle.</summary>
internal readonly record struct BlockEntry(int Block, int Row, int Column)
{
    /// <summary>The entries of a semidefinite or diagonal block, in the order of its cone's coordinates.</summary>
    public static IEnumerable<BlockEntry> Of(Cone cone, int block) => cone is SemidefiniteCone { Order: var order }
        ? Enumerable.Range(0, order).SelectMany(j => Enumerable.Range(j, order - j), (j, i) => new BlockEntry(block, i, j))
        : Enumerable.Range(0, cone.Dimension).Select(i => new BlockEntry(block, i, i));

    /// <summary>The matrix's entry for a coordinate. It is the short decimal, if there is one, that reads back as that coordinate.</summary>
    public double Unscale(double coordinate)
    {
        if (Row == Column)
        {
            return coordinate;
        }

        var entry = coordinate / Math.Sqrt(2);
        var rounded = double.Parse(entry.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return rounded * Math.Sqrt(2) == coordinate ? rounded : entry;
    }
}
