using DcCone.Conic;

namespace DcCone.Formats;

/// <summary>
/// Writes xᵀPx as a sum of squares of sparse linear forms, by Cholesky elimination in minimum-degree order. P may be singular.
/// The OR-Tools adapter compiles this file too, so it uses only the public members of <see cref="CompressedMatrix"/>.
/// </summary>
internal sealed class SquareRoot
{
    // P is scaled to a unit diagonal. Larger pivots go first, in bands, so that a small one never divides the rounding errors of the rest.
    private const double PivotBand = 1e-2;
    private const int Bands = 6;

    // What is left after the last band is rounding if it is below this, and otherwise shows a negative eigenvalue.
    private const double LargestRemainder = 1e-8;

    private readonly double[] scale;
    private readonly double[] diagonal;
    private readonly bool[] eliminated;

    // The entries off the diagonal of the remaining matrix, row by row, with ascending columns.
    private readonly List<(int Column, double Value)>[] rows;
    private List<(int Column, double Value)> spare = [];

    private SquareRoot(CompressedMatrix upper)
    {
        var n = upper.Columns;
        (scale, diagonal, eliminated, rows) = (new double[n], new double[n], new bool[n], new List<(int, double)>[n]);
        for (var j = 0; j < n; j++)
        {
            var last = upper.ColumnStarts[j + 1] - 1;
            scale[j] = last >= upper.ColumnStarts[j] && upper.RowIndices[last] == j ? Math.Sqrt(upper.Values[last]) : 0;
            (diagonal[j], rows[j]) = (scale[j] > 0 ? 1 : 0, []);
        }

        foreach (var (i, j, value) in upper.EnumerateEntries().Where(entry => entry.Row != entry.Column && entry.Value != 0))
        {
            rows[i].Add((j, value / scale[i] / scale[j]));
            rows[j].Add((i, value / scale[i] / scale[j]));
        }
    }

    /// <summary>The forms lₖ with P = Σ lₖlₖᵀ, as many as P's rank, from P's upper triangle.</summary>
    /// <exception cref="ArgumentException">P is not positive semidefinite.</exception>
    public static List<(int[] Variables, double[] Weights)> Of(CompressedMatrix upper)
    {
        var (root, forms) = (new SquareRoot(upper), new List<(int[], double[])>());
        for (var band = 1; band <= Bands; band++)
        {
            root.EliminateAbove(Math.Pow(PivotBand, band), forms);
        }

        root.RequireNoRemainder();
        return forms;
    }

    private void EliminateAbove(double smallestPivot, List<(int[], double[])> forms)
    {
        var queue = new PriorityQueue<int, (int Degree, int Index)>(Enumerable.Range(0, rows.Length).Select(j => (j, (rows[j].Count, j))));
        while (queue.TryDequeue(out var pivot, out var priority))
        {
            if (eliminated[pivot] || priority.Degree != rows[pivot].Count || !(diagonal[pivot] >= smallestPivot))
            {
                continue;
            }

            var root = Math.Sqrt(diagonal[pivot]);
            var column = rows[pivot].ConvertAll(entry => (entry.Column, Value: entry.Value / root));
            forms.Add((
                [pivot, .. column.Select(entry => entry.Column)],
                [root * scale[pivot], .. column.Select(entry => entry.Value * scale[entry.Column])]));
            (eliminated[pivot], rows[pivot]) = (true, []);
            foreach (var (row, weight) in column)
            {
                Subtract(row, weight, pivot, column);
                queue.Enqueue(row, (rows[row].Count, row));
            }
        }
    }

    // Takes weight times the column from a row, by merging the two, and drops the pivot's entry.
    private void Subtract(int row, double weight, int pivot, List<(int Column, double Value)> column)
    {
        var (old, merged) = (rows[row], spare);
        merged.Clear();
        for (int a = 0, b = 0; a < old.Count || b < column.Count;)
        {
            var (left, right) = (a < old.Count ? old[a].Column : int.MaxValue, b < column.Count ? column[b].Column : int.MaxValue);
            var index = Math.Min(left, right);
            var value = (left == index ? old[a++].Value : 0) - (right == index ? weight * column[b++].Value : 0);
            if (index != pivot && index != row)
            {
                merged.Add((index, value));
            }
        }

        diagonal[row] -= weight * weight;
        (rows[row], spare) = (merged, old);
    }

    private void RequireNoRemainder()
    {
        for (var j = 0; j < rows.Length; j++)
        {
            if (!eliminated[j] && !(diagonal[j] >= -LargestRemainder && rows[j].TrueForAll(entry => Math.Abs(entry.Value) <= LargestRemainder)))
            {
                throw new ArgumentException(
                    $"The quadratic objective curves downwards along a direction that involves variable {j}; P must be positive semidefinite.");
            }
        }
    }
}
