namespace DcCone.Cones;

/// <summary>The cone {(x, y, z) : |z| ≤ x^α·y^(1−α), x ≥ 0, y ≥ 0}. Made by <see cref="Cone.Power"/>.</summary>
public sealed class PowerCone : Cone
{
    private const int Bisections = 120;

    internal PowerCone(double exponent)
        : base(3)
    {
        if (!(exponent > 0 && exponent < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(exponent), exponent, "A power cone's exponent must lie strictly between 0 and 1.");
        }

        Exponent = exponent;
    }

    /// <summary>The exponent α of the first coordinate.</summary>
    public double Exponent { get; }

    /// <inheritdoc/>
    public override Cone Dual => new DualCone(this);

    private protected override bool MultipliesCoordinates => true;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is PowerCone other && other.Exponent == Exponent;

    /// <inheritdoc/>
    public override int GetHashCode() => Exponent.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"Power({Exponent})");

    // For a height r = |z| of the projection, stationarity gives x and y. The right r puts the point on the boundary.
    private protected override void ProjectInPlace(Span<double> point)
    {
        var (x, y, height) = (point[0], point[1], Math.Abs(point[2]));
        if (x >= 0 && y >= 0 && Mean(x, y) >= height)
        {
            return;
        }

        var (low, high) = (0.0, height);
        for (var step = 0; step < Bisections; step++)
        {
            var middle = (low + high) / 2;
            var inside = Mean(Coordinate(x, Exponent, middle), Coordinate(y, 1 - Exponent, middle)) >= middle;
            (low, high) = inside ? (middle, high) : (low, middle);
        }

        (point[0], point[1], point[2]) = (Coordinate(x, Exponent, low), Coordinate(y, 1 - Exponent, low), Math.CopySign(low, point[2]));

        double Coordinate(double start, double weight, double r)
        {
            var push = weight * r * (height - r);
            var root = Math.Sqrt((start * start) + (4 * push));
            return start >= 0 ? (start + root) / 2 : 2 * push / (root - start);
        }
    }

    // The point where the gradient of the cone's logarithmic barrier is the point's own negative.
    internal override void WriteInteriorPoint(Span<double> point) => (point[0], point[1]) = (Math.Sqrt(1 + Exponent), Math.Sqrt(2 - Exponent));

    private double Mean(double x, double y) => Math.Pow(x, Exponent) * Math.Pow(y, 1 - Exponent);
}
