using DcCone.Cones;

namespace DcCone.Modeling;

/// <summary>
/// A model writes a point of a semidefinite cone as a whole matrix, column by column, and a point of any other cone as its
/// coordinates. This converts between those entries and the coordinates.
/// </summary>
internal static class ConeEntries
{
    public static int Count(Cone cone) => cone is SemidefiniteCone matrix ? matrix.Order * matrix.Order : cone.Dimension;

    public static Form[] Pack(Cone cone, Form[] entries) =>
        Pack(cone, entries, (a, b) => a.SameAs(b) ? Math.Sqrt(2) * a : Math.Sqrt(0.5) * (a + b));

    public static double[] Pack(Cone cone, double[] entries) => Pack(cone, entries, (a, b) => Math.Sqrt(0.5) * (a + b));

    /// <summary>Packs a matrix that is known to be symmetric from its lower triangle alone.</summary>
    public static Form[] PackLower(Cone cone, Form[] entries) => Pack(cone, entries, (below, _) => Math.Sqrt(2) * below);

    /// <summary>Unpacks forms that may be nonlinear. Above the diagonal stand the transposes of those below it.</summary>
    public static Form[] Unpack(Tape tape, Cone cone, Form[] coordinates)
    {
        var entries = Unpack(cone, coordinates);
        return cone is SemidefiniteCone { Order: var n }
            ? [.. entries.Select((entry, k) => k % n < k / n ? tape.Transposed(entry) : entry)]
            : entries;
    }

    public static Form[] Unpack(Cone cone, Form[] coordinates) => Unpack(cone, coordinates, a => Math.Sqrt(0.5) * a);

    public static double[] Unpack(Cone cone, double[] coordinates) => Unpack(cone, coordinates, a => Math.Sqrt(0.5) * a);

    private static T[] Pack<T>(Cone cone, T[] entries, Func<T, T, T> join)
    {
        if (cone is not SemidefiniteCone { Order: var n })
        {
            return entries;
        }

        var coordinates = new T[cone.Dimension];
        for (int j = 0, k = 0; j < n; j++)
        {
            for (var i = j; i < n; i++)
            {
                coordinates[k++] = i == j ? entries[i + (j * n)] : join(entries[i + (j * n)], entries[j + (i * n)]);
            }
        }

        return coordinates;
    }

    private static T[] Unpack<T>(Cone cone, T[] coordinates, Func<T, T> share)
    {
        if (cone is not SemidefiniteCone { Order: var n })
        {
            return coordinates;
        }

        var entries = new T[n * n];
        for (int j = 0, k = 0; j < n; j++)
        {
            for (var i = j; i < n; i++, k++)
            {
                entries[i + (j * n)] = entries[j + (i * n)] = i == j ? coordinates[k] : share(coordinates[k]);
            }
        }

        return entries;
    }
}
