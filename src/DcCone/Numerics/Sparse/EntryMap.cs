namespace DcCone.Numerics;

/// <summary>Where the entries of a matrix go in its factor, by supernode, so that a panel is filled just before it is used.</summary>
internal sealed class EntryMap
{
    /// <summary>Entries that are consecutive in both the matrix and a panel are moved together if there are this many.</summary>
    private const int MinRun = 16;

    public EntryMap(SparseAnalysis analysis, ReadOnlySpan<int> columnStarts, ReadOnlySpan<int> rowIndices, int[] position, int[] owner)
    {
        var supernodes = analysis.Supernodes;
        Count = columnStarts[analysis.Order];
        var found = GC.AllocateUninitializedArray<int>(checked(3 * Count));
        var (singles, runs) = (0, found.Length);
        for (var j = 0; j < analysis.Order; j++)
        {
            for (int p = columnStarts[j], end = columnStarts[j + 1], length; p < end; p += length)
            {
                var row = Math.Max(position[j], position[rowIndices[p]]);
                var column = Math.Min(position[j], position[rowIndices[p]]);
                ref var node = ref supernodes[owner[column]];
                var place = FindRow(analysis.Rows, node, row);
                length = column == position[j] && end - p >= MinRun
                    ? MatchingRows(rowIndices[p..end], analysis.Rows.AsSpan(node.RowStart + place, node.Height - place), position)
                    : 1;

                // Single entries are listed from the front of the buffer and runs from its back.
                var slot = length < MinRun ? singles : runs - 4;
                (found[slot], found[slot + 1], found[slot + 2]) = (owner[column], p, (column - node.FirstColumn) * node.Height + place);
                if (length < MinRun)
                    (singles, length) = (singles + 3, 1);
                else
                    (runs, found[slot + 3]) = (slot, length);
            }
        }

        (SingleStarts, Singles) = GroupBySupernode(found.AsSpan(0, singles), 3, supernodes.Length);
        (RunStarts, Runs) = GroupBySupernode(found.AsSpan(runs), 4, supernodes.Length);
    }

    /// <summary>The number of entries of the matrix.</summary>
    public int Count { get; }

    /// <summary>Pairs: an entry's index and its offset in the panel.</summary>
    public int[] Singles { get; }

    /// <summary>Where each supernode's pairs start, and where the last one's end.</summary>
    public int[] SingleStarts { get; }

    /// <summary>Triples: the first entry's index, its offset in the panel and the length.</summary>
    public int[] Runs { get; }

    public int[] RunStarts { get; }

    /// <summary>The place of a row in a supernode's list.</summary>
    private static int FindRow(int[] rows, in Supernode node, int row)
    {
        // Rows are distinct, so the answer is at most the distance from the first; it is exactly that in a dense panel.
        var (low, high) = (0, Math.Min(node.Height, row - node.FirstColumn));
        if (high > 0 && rows[node.RowStart + high - 1] < row)
            return high;

        while (low < high)
        {
            var middle = (low + high) >> 1;
            if (rows[node.RowStart + middle] < row)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    private static int MatchingRows(ReadOnlySpan<int> unknowns, ReadOnlySpan<int> rows, int[] position)
    {
        var length = 1;
        while (length < unknowns.Length && length < rows.Length && position[unknowns[length]] == rows[length])
            length++;
        return length;
    }

    /// <summary>Sorts records by their first number, the supernode, and drops it.</summary>
    private static (int[] Starts, int[] Records) GroupBySupernode(ReadOnlySpan<int> records, int size, int supernodes)
    {
        var starts = new int[supernodes + 2];
        for (var k = 0; k < records.Length; k += size)
            starts[records[k] + 2] += size - 1;
        for (var s = 2; s < starts.Length; s++)
            starts[s] += starts[s - 1];

        var grouped = new int[starts[^1]];
        for (var k = 0; k < records.Length; k += size)
        {
            for (var field = 1; field < size; field++)
                grouped[starts[records[k] + 1]++] = records[k + field];
        }

        return (starts, grouped);
    }
}
