using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>The pattern of J by rows, for the analysis.</summary>
internal sealed class RowLayout
{
    private readonly bool[] kept;

    public RowLayout(CompressedMatrix matrix)
    {
        (Starts, kept) = (new int[matrix.Rows + 1], new bool[matrix.Rows]);
        (Columns, Sources) = (new int[matrix.Indices.Length], new int[matrix.Indices.Length]);
        foreach (var row in matrix.Indices)
        {
            Starts[row]++;
        }

        for (var i = 0; i < matrix.Rows; i++)
        {
            Starts[i + 1] += Starts[i];
        }

        for (var j = matrix.Columns - 1; j >= 0; j--)
        {
            for (var k = matrix.Starts[j]; k < matrix.Starts[j + 1]; k++)
            {
                var place = --Starts[matrix.Indices[k]];
                (Columns[place], Sources[place]) = (j, k);
            }
        }
    }

    /// <summary>Row i has the entries from Starts[i] up to Starts[i + 1].</summary>
    public int[] Starts { get; }

    public int[] Columns { get; }

    /// <summary>Each entry's position in J.</summary>
    public int[] Sources { get; }

    public int Count(int row) => Starts[row + 1] - Starts[row];

    /// <summary>Marks a row that an eliminated matrix variable enters, which therefore cannot be condensed.</summary>
    public void Keep(int row) => kept[row] = true;

    public bool MustBeKept(int row) => kept[row];
}
