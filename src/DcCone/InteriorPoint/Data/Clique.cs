using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>A dense principal submatrix of a <see cref="SymmetricMatrix"/>, on ascending indices.</summary>
internal sealed class Clique(int[] indices)
{
    /// <summary>Columns from this length on are added with vector instructions.</summary>
    private const int LongColumn = 12;

    // Per column: where it starts in the matrix if its entries are adjacent there, or else the complement of its start in positions.
    private readonly int[] starts = new int[indices.Length];
    private int[] positions = [];
    private double[] values = [];

    public int[] Indices { get; } = indices;

    public int Order => Indices.Length;

    public void Locate(SymmetricMatrix matrix)
    {
        List<int>? scattered = null;
        values = matrix.Values;
        for (var j = 0; j < Order; j++)
        {
            var first = matrix.Starts[Indices[j]];
            if (matrix.Rows[first + Order - 1 - j] == Indices[^1])
            {
                starts[j] = first;
                continue;
            }

            scattered ??= [];
            starts[j] = ~scattered.Count;
            for (int i = j, k = first; i < Order; i++, k++)
            {
                k = matrix.Rows[k] == Indices[i] ? k : matrix.Find(Indices[i], Indices[j]);
                scattered.Add(k);
            }
        }

        positions = scattered?.ToArray() ?? [];
    }

    /// <summary>Adds a multiple of a lower triangle to the matrix.</summary>
    public void Add(double scale, MatrixView lower)
    {
        for (var j = 0; j < Order; j++)
        {
            AddColumn(j, scale, lower.Column(j)[j..]);
        }
    }

    /// <summary>Adds a multiple of one column, given from its diagonal entry down.</summary>
    public void AddColumn(int j, double scale, ReadOnlySpan<double> column)
    {
        var (start, target) = (starts[j], values);
        if (start < 0)
        {
            var places = positions.AsSpan(~start, column.Length);
            for (var i = 0; i < column.Length; i++)
            {
                target[places[i]] += scale * column[i];
            }
        }
        else if (column.Length >= LongColumn)
        {
            Dense.AddScaled(scale, column, target.AsSpan(start, column.Length));
        }
        else
        {
            for (var i = 0; i < column.Length; i++)
            {
                target[start + i] += scale * column[i];
            }
        }
    }
}
