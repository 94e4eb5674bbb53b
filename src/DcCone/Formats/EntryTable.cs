using DcCone.Conic;

namespace DcCone.Formats;

/// <summary>The entries of a sparse matrix as a file lists them. It grows with the file, and refuses a position that is given twice.</summary>
internal sealed class EntryTable(MemoryBudget budget)
{
    private readonly List<int> rows = [];
    private readonly List<int> columns = [];
    private readonly List<int> lines = [];
    private readonly List<double> values = [];
    private long lastPosition = -1;
    private bool isOrdered = true;

    public int Count => values.Count;

    public void Add(int row, int column, double value, int line)
    {
        budget.AddEntry(line);
        var position = ((long)column << 32) + row;
        (isOrdered, lastPosition) = (isOrdered && position > lastPosition, position);
        rows.Add(row);
        columns.Add(column);
        values.Add(value);
        lines.Add(line);
    }

    public CompressedMatrix ToMatrix(int rowCount, int columnCount) => isOrdered ? Wrap(rowCount, columnCount) : Sort(rowCount, columnCount);

    // Programs mostly write their entries in order, which also rules out a repeat.
    private CompressedMatrix Wrap(int rowCount, int columnCount)
    {
        var starts = new int[columnCount + 1];
        for (int j = 0, k = 0; j < columnCount; j++)
        {
            while (k < columns.Count && columns[k] == j)
            {
                k++;
            }

            starts[j + 1] = k;
        }

        return new CompressedMatrix(rowCount, columnCount, starts, [.. rows], [.. values]);
    }

    private CompressedMatrix Sort(int rowCount, int columnCount)
    {
        var matrix = CompressedMatrix.Pattern(rowCount, columnCount, rows, columns, out var positions);
        var givenOn = new int[matrix.Entries.Length];
        for (var k = 0; k < positions.Length; k++)
        {
            if (givenOn[positions[k]] > 0)
            {
                throw new ConicFileException(
                    lines[k],
                    $"the entry is repeated: line {givenOn[positions[k]]} gives the same position or its mirror image. "
                    + "Give each position once, and of a symmetric matrix one triangle.");
            }

            (givenOn[positions[k]], matrix.Entries[positions[k]]) = (lines[k], values[k]);
        }

        return matrix;
    }
}
