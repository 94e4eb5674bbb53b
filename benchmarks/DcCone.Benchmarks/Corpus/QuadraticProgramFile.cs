using System.Text.Json;
using DcCone.Cones;
using DcCone.Conic;

namespace DcCone.Benchmarks.Corpus;

/// <summary>
/// Reads minimise ½xᵀPx + qᵀx + r subject to l ≤ Ax ≤ u from JSON. A matrix is {rows, cols, i, j, v}, and null is an infinite bound.
/// </summary>
internal static class QuadraticProgramFile
{
    public static ConicProblem Read(string path)
    {
        using var document = JsonDocument.Parse(File.ReadAllBytes(path));
        var root = document.RootElement;
        var cost = Numbers(root, "q", double.NaN);
        var (lower, upper) = (Numbers(root, "l", double.NegativeInfinity), Numbers(root, "u", double.PositiveInfinity));
        var all = Enumerable.Range(0, lower.Length);
        var equalities = all.Where(i => lower[i] == upper[i]).Select(i => (Row: i, Sign: 1.0, Bound: upper[i])).ToList();
        var inequalities = all.Where(i => lower[i] != upper[i])
            .SelectMany(i => new[] { (Row: i, Sign: 1.0, Bound: upper[i]), (Row: i, Sign: -1.0, Bound: -lower[i]) })
            .Where(side => double.IsFinite(side.Bound)).ToList();
        var sides = equalities.Concat(inequalities).ToList();
        var rows = Entries(root.GetProperty("A")).ToLookup(entry => entry.Row);
        var entries = sides.SelectMany((side, k) => rows[side.Row].Select(entry => (k, entry.Column, side.Sign * entry.Value)));
        return new ConicProblem(
            cost,
            CompressedMatrix.FromEntries(sides.Count, cost.Length, entries),
            [.. sides.Select(side => side.Bound)],
            Cone.Product(Cone.Zero(equalities.Count), Cone.Nonnegative(inequalities.Count)),
            CompressedMatrix.FromEntries(cost.Length, cost.Length, Entries(root.GetProperty("P"))),
            root.GetProperty("r").GetDouble());
    }

    private static double[] Numbers(JsonElement parent, string name, double missing) =>
        [.. parent.GetProperty(name).EnumerateArray().Select(item => item.ValueKind == JsonValueKind.Null ? missing : item.GetDouble())];

    private static IEnumerable<(int Row, int Column, double Value)> Entries(JsonElement matrix) =>
        Numbers(matrix, "i", -1).Zip(Numbers(matrix, "j", -1), Numbers(matrix, "v", double.NaN)).Select(e => ((int)e.First, (int)e.Second, e.Third));
}
