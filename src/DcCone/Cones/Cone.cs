using System.Numerics.Tensors;

namespace DcCone.Cones;

/// <summary>
/// A closed convex cone K in Rⁿ. It orders vectors: a ⪯_K b means that b − a lies in K.
/// Cones are immutable, and equal when they are the same set in the same coordinates.
/// </summary>
public abstract class Cone
{
    private protected Cone(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(dimension);
        Dimension = dimension;
    }

    /// <summary>The number of coordinates of a point.</summary>
    public int Dimension { get; }

    /// <summary>The dual cone K* = {z : ⟨z, s⟩ ≥ 0 for every s in K}.</summary>
    public abstract Cone Dual { get; }

    /// <summary>The cone {0}, which states equalities. Its dual is the whole space.</summary>
    public static ZeroCone Zero(int dimension) => new(dimension);

    /// <summary>The nonnegative orthant, which states inequalities entry by entry.</summary>
    public static NonnegativeCone Nonnegative(int dimension) => new(dimension);

    /// <summary>The cone {(t, u) : ‖u‖₂ ≤ t}. The dimension counts t.</summary>
    public static LorentzCone Lorentz(int dimension) => new(dimension);

    /// <summary>The cone {(a, b, u) : ‖u‖₂² ≤ 2ab, a ≥ 0, b ≥ 0}. The dimension counts a and b.</summary>
    public static RotatedLorentzCone RotatedLorentz(int dimension) => new(dimension);

    /// <summary>The positive semidefinite matrices with <paramref name="order"/> rows, as packed vectors.</summary>
    public static SemidefiniteCone Semidefinite(int order) => new(order);

    /// <summary>The closure of {(x, y, z) : y·exp(x/y) ≤ z, y &gt; 0}.</summary>
    public static ExponentialCone Exponential() => new();

    /// <summary>The cone {(x, y, z) : |z| ≤ x^α·y^(1−α), x ≥ 0, y ≥ 0}, for an exponent α strictly between 0 and 1.</summary>
    public static PowerCone Power(double exponent) => new(exponent);

    /// <summary>The Cartesian product, whose points list the factors' coordinates in order. Nested products are flattened.</summary>
    public static ProductCone Product(params IEnumerable<Cone> factors) => new(factors);

    /// <summary>Whether the Euclidean distance from the point to the cone is at most <paramref name="tolerance"/>.</summary>
    public bool Contains(ReadOnlySpan<double> point, double tolerance = 1e-9) => Distance(point) <= tolerance;

    /// <summary>The nearest point of the cone. A point that is not finite gives NaN in every coordinate.</summary>
    public double[] Project(ReadOnlySpan<double> point)
    {
        if (point.Length != Dimension)
        {
            throw new ArgumentException($"The point has {point.Length} coordinates, but {this} needs {Dimension}.", nameof(point));
        }

        var nearest = point.ToArray();
        if (!Array.TrueForAll(nearest, double.IsFinite))
        {
            Array.Fill(nearest, double.NaN);
        }
        else if (Dimension > 0)
        {
            ProjectInPlace(nearest);
        }

        return nearest;
    }

    /// <summary>The Euclidean distance from the point to the cone.</summary>
    public double Distance(ReadOnlySpan<double> point)
    {
        var nearest = Project(point);
        return Dimension == 0 ? 0 : TensorPrimitives.Distance(point, nearest);
    }

    /// <summary>A central point in the relative interior of both the cone and its dual, such as the identity matrix.</summary>
    public double[] InteriorPoint()
    {
        var point = new double[Dimension];
        if (Dimension > 0)
        {
            WriteInteriorPoint(point);
        }

        return point;
    }

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Cone other && other.GetType() == GetType() && other.Dimension == Dimension;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(GetType(), Dimension);

    /// <summary>Replaces a finite, nonempty point by its projection.</summary>
    internal abstract void ProjectInPlace(Span<double> point);

    /// <summary>Writes the interior point into a nonempty span of zeros.</summary>
    internal abstract void WriteInteriorPoint(Span<double> point);
}
