namespace DcCone.Decomposition;

/// <summary>Tests a sparse symmetric matrix for semidefiniteness by eliminating it, fewest neighbours first. Zero pivots are allowed.</summary>
internal static class SemidefiniteElimination
{
    // Relative to the original diagonal, a pivot this small is zero, and so must its row be, up to the square root.
    private const double ZeroPivot = 1e-11;

    /// <summary>The matrix as squares whose weights have one sign, or null if it is indefinite.</summary>
    public static List<WeightedSquare>? Try((int Index, double Value)[][] matrix)
    {
        var rows = Array.ConvertAll(matrix, row => row.ToDictionary(entry => entry.Index, entry => entry.Value));
        double[] diagonal = [.. rows.Select((row, i) => row.GetValueOrDefault(i))];
        if (!Array.TrueForAll(diagonal, entry => entry * diagonal[0] > 0))
        {
            return null;
        }

        var squares = new List<WeightedSquare>();
        var queue = new PriorityQueue<int, int>(rows.Select((row, i) => (i, row.Count)));
        while (queue.TryDequeue(out var i, out var degree))
        {
            if (rows[i].Count != degree || !rows[i].Remove(i, out var pivot))
            {
                continue;
            }

            (int Index, double Value)[] column = [.. rows[i].Select(entry => (entry.Key, entry.Value))];
            if (pivot / diagonal[i] > ZeroPivot)
            {
                Eliminate(rows, column, pivot);
                squares.Add(new(pivot, [(i, 1), .. column.Select(entry => (entry.Index, entry.Value / pivot))]));
            }
            else if (pivot / diagonal[i] < -ZeroPivot
                || Array.Exists(column, entry => entry.Value * entry.Value > ZeroPivot * diagonal[i] * diagonal[entry.Index]))
            {
                return null;
            }

            foreach (var (j, _) in column)
            {
                rows[j].Remove(i);
                queue.Enqueue(j, rows[j].Count);
            }
        }

        return squares;
    }

    private static void Eliminate(Dictionary<int, double>[] rows, (int Index, double Value)[] column, double pivot)
    {
        foreach (var (j, a) in column)
        {
            foreach (var (k, b) in column)
            {
                rows[j][k] = rows[j].GetValueOrDefault(k) - (a * b / pivot);
            }
        }
    }
}
