using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Samples;

/// <summary>Reads a plant from a JSON object whose matrices are lists of rows. D11, D12 and D21 are zero when absent.</summary>
internal static class PlantFile
{
    public static Plant Read(string path)
    {
        using var document = Parse(path);
        var (a, b1, b, c1, c) = (Matrix("A"), Matrix("B1"), Matrix("B"), Matrix("C1"), Matrix("C"));
        var n = a.RowCount;
        return new(
            Fit("A", a, n, n),
            Fit("B1", b1, n, b1.ColumnCount),
            Fit("B", b, n, b.ColumnCount),
            Fit("C1", c1, c1.RowCount, n),
            Fit("C", c, c.RowCount, n),
            Direct("D11", c1.RowCount, b1.ColumnCount),
            Direct("D12", c1.RowCount, b.ColumnCount),
            Direct("D21", c.RowCount, b1.ColumnCount));

        Matrix<double> Matrix(string name) =>
            document.RootElement.ValueKind == JsonValueKind.Object && document.RootElement.TryGetProperty(name, out var rows)
                ? ToMatrix(rows) ?? throw new FormatException($"{path}: {name} must be a list of rows of finite numbers, all of one length.")
                : throw new FormatException($"{path}: the matrix {name} is missing. A plant needs A, B1, B, C1 and C.");

        Matrix<double> Direct(string name, int rows, int columns) =>
            document.RootElement.TryGetProperty(name, out _) ? Fit(name, Matrix(name), rows, columns) : Matrix<double>.Build.Dense(rows, columns);

        Matrix<double> Fit(string name, Matrix<double> matrix, int rows, int columns) => matrix.RowCount == rows && matrix.ColumnCount == columns
            ? matrix
            : throw new FormatException($"{path}: {name} is {matrix.RowCount}×{matrix.ColumnCount}; the other matrices need {rows}×{columns}.");
    }

    // Reading the text first lets a byte-order mark choose the encoding.
    private static JsonDocument Parse(string path)
    {
        try
        {
            return JsonDocument.Parse(File.ReadAllText(path), new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        }
        catch (JsonException error)
        {
            throw new FormatException($"{path}, line {error.LineNumber + 1}: this is not valid JSON. {error.Message}", error);
        }
    }

    private static Matrix<double>? ToMatrix(JsonElement rows)
    {
        var entries = Items(rows).ConvertAll(row => Items(row).ConvertAll(
            entry => entry.ValueKind == JsonValueKind.Number && entry.TryGetDouble(out var value) ? value : double.NaN));
        return entries is [[_, ..], ..] && entries.TrueForAll(row => row.Count == entries[0].Count && row.TrueForAll(double.IsFinite))
            ? Matrix<double>.Build.DenseOfRows(entries)
            : null;

        static List<JsonElement> Items(JsonElement list) => list.ValueKind == JsonValueKind.Array ? [.. list.EnumerateArray()] : [];
    }
}
