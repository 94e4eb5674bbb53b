namespace DcCone.InteriorPoint;

/// <summary>The lower triangle of a sparse symmetric matrix in compressed columns with ascending rows, with values that change.</summary>
internal sealed class SymmetricMatrix(int[] starts, int[] rows)
{
    public int Order => Starts.Length - 1;

    public int[] Starts { get; } = starts;

    public int[] Rows { get; } = rows;

    public double[] Values { get; } = new double[rows.Length];

    /// <summary>The position of an entry of the pattern, given in either triangle.</summary>
    public int Find(int row, int column)
    {
        var (i, j) = row >= column ? (row, column) : (column, row);
        return Starts[j] + Rows.AsSpan(Starts[j], Starts[j + 1] - Starts[j]).BinarySearch(i);
    }

    /// <summary>y += scale·Mx.</summary>
    public void MultiplyAdd(double scale, ReadOnlySpan<double> x, Span<double> y)
    {
        var (starts, rows, values) = (Starts, Rows, Values);
        for (var j = 0; j < starts.Length - 1 && values.Length > 0; j++)
        {
            var (k, end) = (starts[j], starts[j + 1]);
            var (factor, sum) = (scale * x[j], 0.0);
            if (k < end && rows[k] == j)
            {
                sum = values[k++] * x[j];
            }

            for (; k < end; k++)
            {
                var (i, value) = (rows[k], values[k]);
                sum += value * x[i];
                y[i] += value * factor;
            }

            y[j] += scale * sum;
        }
    }
}
