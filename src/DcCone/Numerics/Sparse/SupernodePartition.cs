namespace DcCone.Numerics;

/// <summary>Groups the columns of a factor into relaxed supernodes: a few stored zeros buy wider dense kernels.</summary>
internal static class SupernodePartition
{
    /// <summary>Cut runs are a multiple of this wide: whole register tiles at every vector width.</summary>
    private const int WidthUnit = 24;

    /// <summary>Sets the columns and the height of each supernode.</summary>
    public static Supernode[] Of(EliminationTree tree)
    {
        var (parent, counts) = (tree.Parent, tree.Counts);
        var n = parent.Length;
        var supernodes = new Supernode[n];
        var (count, first, entries) = (0, 0, 0L);
        for (int start = 0, end; start < n; start = end)
        {
            // A run of columns with nested patterns costs no zeros. It joins the group before it if that is its child.
            long runEntries = counts[start];
            for (end = start + 1; end < n && parent[end - 1] == end && counts[end - 1] == counts[end] + 1; end++)
                runEntries += counts[end];

            if (start > 0 && !(parent[start - 1] == start && IsWorthMerging(end - first, counts[end - 1] - 1, entries + runEntries)))
            {
                count = Cut(first, start, counts, supernodes, count);
                (first, entries) = (start, 0);
            }

            entries += runEntries;
        }

        var result = new Supernode[n == 0 ? 0 : Cut(first, n, counts, supernodes, count)];
        Array.Copy(supernodes, result, result.Length);
        return result;
    }

    /// <summary>The narrower a supernode, the more its overhead outweighs its arithmetic, and the more zeros it may hold.</summary>
    private static bool IsWorthMerging(long width, long rowsBelow, long entries)
    {
        var allowedZeros = width <= 8 ? 0.3 : width <= 16 ? 0.2 : width <= 48 ? 0.1 : 0.03;
        var stored = width * (width + 1) / 2 + width * rowsBelow;
        return stored - entries <= allowedZeros * stored;
    }

    private static int Cut(int first, int end, int[] counts, Supernode[] supernodes, int count)
    {
        var pieces = (end - first - 1) / Supernode.MaxWidth + 1;
        var width = ((end - first - 1) / (pieces * WidthUnit) + 1) * WidthUnit;
        for (var column = first; column < end; column += width)
        {
            // The columns form a path in the tree, so the last one holds every row that the others have below it.
            var last = Math.Min(column + width, end) - 1;
            supernodes[count++] = new Supernode { FirstColumn = column, Width = last - column + 1, Height = last - column + counts[last] };
        }

        return count;
    }
}
