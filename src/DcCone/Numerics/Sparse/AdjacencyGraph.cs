namespace DcCone.Numerics;

/// <summary>The graph of a symmetric sparsity pattern: each edge in both directions, with no loops and no repeats.</summary>
internal sealed class AdjacencyGraph
{
    /// <summary>Takes compressed columns, in which an entry may stand in either triangle, in any order, any number of times.</summary>
    public AdjacencyGraph(int order, ReadOnlySpan<int> columnStarts, ReadOnlySpan<int> rowIndices)
    {
        Validate(order, columnStarts, rowIndices);
        Order = order;
        var starts = Starts = new int[order + 1];
        for (var j = 0; j < order; j++)
        {
            for (var p = columnStarts[j]; p < columnStarts[j + 1]; p++)
                starts[rowIndices[p] + 1]++;
        }

        for (var j = 0; j < order; j++)
            starts[j + 1] = checked(starts[j + 1] + starts[j] + (columnStarts[j + 1] - columnStarts[j]));

        var neighbours = Neighbours = GC.AllocateUninitializedArray<int>(starts[order]);
        var next = (int[])starts.Clone();
        for (var j = 0; j < order; j++)
        {
            var column = rowIndices[columnStarts[j]..columnStarts[j + 1]];
            column.CopyTo(neighbours.AsSpan(next[j]));
            next[j] += column.Length;
            foreach (var i in column)
                neighbours[next[i]++] = j;
        }

        RemoveLoopsAndRepeats();
    }

    public int Order { get; }

    /// <summary>The neighbours of node i lie from Starts[i] up to Starts[i + 1].</summary>
    public int[] Starts { get; }

    public int[] Neighbours { get; }

    public ReadOnlySpan<int> this[int node] => new(Neighbours, Starts[node], Degree(node));

    public int Degree(int node) => Starts[node + 1] - Starts[node];

    private static void Validate(int order, ReadOnlySpan<int> columnStarts, ReadOnlySpan<int> rowIndices)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        if (columnStarts.Length <= order || columnStarts[0] != 0)
            throw new ArgumentException($"A pattern of order {order} needs {order + 1} column starts, the first zero.", nameof(columnStarts));

        for (var j = 0; j < order; j++)
        {
            if (columnStarts[j + 1] < columnStarts[j] || columnStarts[j + 1] > rowIndices.Length)
                throw new ArgumentException($"Column {j} ends before its start or after the last row index.", nameof(columnStarts));
            foreach (var i in rowIndices[columnStarts[j]..columnStarts[j + 1]])
            {
                if ((uint)i >= (uint)order)
                    throw new ArgumentException($"Column {j} has an entry in row {i}, outside the order {order}.", nameof(rowIndices));
            }
        }
    }

    private void RemoveLoopsAndRepeats()
    {
        var (starts, neighbours) = (Starts, Neighbours);
        var seenBy = new int[Order];
        var kept = 0;
        for (var j = 0; j < Order; j++)
        {
            var (start, end) = (starts[j], starts[j + 1]);
            starts[j] = kept;
            seenBy[j] = j + 1;
            for (var p = start; p < end; p++)
            {
                var i = neighbours[p];
                if (seenBy[i] == j + 1)
                    continue;
                seenBy[i] = j + 1;
                neighbours[kept++] = i;
            }
        }

        starts[Order] = kept;
    }
}
