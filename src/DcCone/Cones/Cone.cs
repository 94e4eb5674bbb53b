using DcCone.Numerics;

namespace DcCone.Cones;

/// <summary>
/// A closed convex cone K in Rⁿ. It orders vectors: a ⪯_K b means that b − a lies in K.
/// Cones are immutable, and equal when they are of one kind and have the same parameters.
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

    /// <summary>Whether the projection forms products of coordinates, which overflow or vanish unless the point is scaled first.</summary>
    private protected virtual bool MultipliesCoordinates => false;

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
    public bool Contains(ReadOnlySpan<double> point, double tolerance = 1e-9) => tolerance >= 0
        ? Distance(point) <= tolerance
        : throw new ArgumentOutOfRangeException(nameof(tolerance), tolerance, "The tolerance must be a number that is not negative.");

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
        else
        {
            ProjectFinite(nearest);
        }

        return nearest;
    }

    /// <summary>The Euclidean distance from the point to the cone.</summary>
    public double Distance(ReadOnlySpan<double> point)
    {
        var gap = Project(point);
        for (var k = 0; k < gap.Length; k++)
        {
            gap[k] -= point[k];
        }

        var exponent = Normalize(gap);
        return Math.ScaleB(Math.Sqrt(Dense.Dot(gap, gap)), exponent);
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

    /// <summary>Replaces a finite point of any size by its projection, which is positively homogeneous.</summary>
    internal void ProjectFinite(Span<double> point)
    {
        if (Dimension > 0)
        {
            var exponent = MultipliesCoordinates ? Normalize(point) : 0;
            ProjectInPlace(point);
            Scale(point, exponent);
        }
    }

    /// <summary>Writes the interior point into a nonempty span of zeros.</summary>
    internal abstract void WriteInteriorPoint(Span<double> point);

    /// <summary>Replaces a finite, nonempty point by its projection.</summary>
    private protected abstract void ProjectInPlace(Span<double> point);

    // Divides by the power of two that brings the largest coordinate near 1, which is exact, and returns its exponent.
    private static int Normalize(Span<double> point)
    {
        var largest = 0.0;
        foreach (var coordinate in point)
        {
            largest = Math.Max(largest, Math.Abs(coordinate));
        }

        var exponent = largest > 0 && double.IsFinite(largest) ? Math.ILogB(largest) : 0;
        Scale(point, -exponent);
        return exponent;
    }

    private static void Scale(Span<double> point, int exponent)
    {
        for (var k = 0; k < point.Length && exponent != 0; k++)
        {
            point[k] = Math.ScaleB(point[k], exponent);
        }
    }
}
