using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>A semidefinite factor each of whose rows holds one variable, a different one, that enters the problem only linearly.</summary>
internal sealed class MatrixVariable
{
    /// <summary>A slack's coefficients count as proportional up to this relative difference, which is rounding.</summary>
    private const double RatioTolerance = 1e-14;

    private MatrixVariable(int offset, int order, int[] columns, int[] sources, int[] otherRows) =>
        (Offset, Order, Columns, Sources, OtherRows) = (offset, order, columns, sources, otherRows);

    public int Offset { get; }

    public int Order { get; }

    /// <summary>Each row's variable.</summary>
    public int[] Columns { get; }

    /// <summary>The position in J of each row's entry.</summary>
    public int[] Sources { get; }

    /// <summary>The other rows in which the variables appear, ascending.</summary>
    public int[] OtherRows { get; }

    /// <param name="offset">The factor's first row.</param>
    /// <param name="order">The factor's order.</param>
    /// <param name="jacobian">J.</param>
    /// <param name="layout">J by rows.</param>
    /// <param name="isCurved">Whether each variable has an entry in the Hessian.</param>
    public static MatrixVariable? Find(int offset, int order, CompressedMatrix jacobian, RowLayout layout, bool[] isCurved)
    {
        var (length, first) = (Packed.Length(order), layout.Starts[offset]);
        for (var k = 0; k < length; k++)
        {
            if (layout.Count(offset + k) != 1 || isCurved[layout.Columns[first + k]])
            {
                return null;
            }
        }

        var (columns, sources) = (layout.Columns.AsSpan(first, length).ToArray(), layout.Sources.AsSpan(first, length).ToArray());
        var others = new HashSet<int>();
        for (var k = 0; k < length; k++)
        {
            for (var e = jacobian.Starts[columns[k]]; e < jacobian.Starts[columns[k] + 1]; e++)
            {
                var row = jacobian.Indices[e];
                if (row < offset || row >= offset + length)
                {
                    others.Add(row);
                }
                else if (e != sources[k])
                {
                    return null;
                }
            }
        }

        int[] otherRows = [.. others];
        Array.Sort(otherRows);
        return new(offset, order, columns, sources, otherRows);
    }

    /// <summary>Whether the variable's only other entries put each coordinate in the same coordinate of the block at an offset.</summary>
    public bool IsSlackOf(int hostOffset, CompressedMatrix jacobian)
    {
        for (var k = 0; k < Columns.Length; k++)
        {
            if (jacobian.Starts[Columns[k] + 1] - jacobian.Starts[Columns[k]] != 2
                || jacobian.Indices[Partner(jacobian, k)] != hostOffset + k)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether today's values let the rows be solved for the variables.</summary>
    public bool IsInvertible(CompressedMatrix jacobian) => Array.TrueForAll(Sources, source => jacobian.Entries[source] != 0);

    /// <summary>Whether today's values of a slack add the same multiple of every coordinate to its host.</summary>
    public bool IsProportional(CompressedMatrix jacobian)
    {
        var ratio = Ratio(jacobian, 0);
        for (var k = 1; k < Columns.Length; k++)
        {
            if (!(Math.Abs(Ratio(jacobian, k) - ratio) <= RatioTolerance * Math.Abs(ratio)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A slack's coefficient in its host over that in its own row.</summary>
    public double Ratio(CompressedMatrix jacobian, int coordinate) =>
        jacobian.Entries[Partner(jacobian, coordinate)] / jacobian.Entries[Sources[coordinate]];

    /// <summary>One matrix for each of the other rows.</summary>
    public MatrixList OtherMatrices(CompressedMatrix jacobian)
    {
        var starts = new int[OtherRows.Length + 1];
        VisitOtherEntries(jacobian, (place, _, _) => starts[place + 1]++);
        for (var i = 0; i < OtherRows.Length; i++)
        {
            starts[i + 1] += starts[i];
        }

        var (next, coordinates, sources) = ((int[])starts.Clone(), new int[starts[^1]], new int[starts[^1]]);
        VisitOtherEntries(jacobian, (place, coordinate, source) => (coordinates[next[place]], sources[next[place]++]) = (coordinate, source));
        return new MatrixList(Order, starts, coordinates, sources);
    }

    private int Partner(CompressedMatrix jacobian, int coordinate) => 2 * jacobian.Starts[Columns[coordinate]] + 1 - Sources[coordinate];

    private void VisitOtherEntries(CompressedMatrix jacobian, Action<int, int, int> visit)
    {
        for (var k = 0; k < Columns.Length; k++)
        {
            for (var e = jacobian.Starts[Columns[k]]; e < jacobian.Starts[Columns[k] + 1]; e++)
            {
                if (e != Sources[k])
                {
                    visit(Array.BinarySearch(OtherRows, jacobian.Indices[e]), k, e);
                }
            }
        }
    }
}
