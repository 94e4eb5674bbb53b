using DcCone.Cones;
using DcCone.Conic;

namespace DcCone.OrTools;

/// <summary>Collects the rows and cones of a problem that the adapter poses for itself.</summary>
internal sealed class AuxiliaryProblem
{
    private readonly List<(int Row, int Column, double Value)> entries = [];
    private readonly List<double> bounds = [];
    private readonly List<Cone> factors = [];

    /// <summary>Adds a row of Ax + s = b. The factors, in their order, must cover the rows in theirs.</summary>
    public int AddRow(IEnumerable<(int Variable, double Weight)> terms, double bound)
    {
        entries.AddRange(terms.Select(term => (bounds.Count, term.Variable, term.Weight)));
        bounds.Add(bound);
        return bounds.Count - 1;
    }

    public void AddFactor(Cone cone) => factors.Add(cone);

    public int AddEquality(IEnumerable<(int Variable, double Weight)> terms, double value)
    {
        AddFactor(Cone.Zero(1));
        return AddRow(terms, value);
    }

    public int AddInequality(IEnumerable<(int Variable, double Weight)> terms, double most)
    {
        AddFactor(Cone.Nonnegative(1));
        return AddRow(terms, most);
    }

    public bool IsFinite(double boundScale) =>
        bounds.TrueForAll(bound => double.IsFinite(boundScale * bound)) && entries.TrueForAll(entry => double.IsFinite(entry.Value));

    public ConicProblem Build(ReadOnlySpan<double> cost, double boundScale = 1) => new(
        cost,
        CompressedMatrix.FromEntries(bounds.Count, cost.Length, entries),
        [.. bounds.Select(bound => boundScale * bound)],
        Cone.Product(factors));
}
