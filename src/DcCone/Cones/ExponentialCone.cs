namespace DcCone.Cones;

/// <summary>The closure of {(x, y, z) : y·exp(x/y) ≤ z, y &gt; 0}. Made by <see cref="Cone.Exponential"/>.</summary>
public sealed class ExponentialCone : Cone
{
    // Beyond this, the ray (ρ, 1, exp ρ) is the z axis or lies in the plane z = 0, to rounding.
    private const double LargestExponent = 300;
    private const int Bisections = 120;

    internal ExponentialCone()
        : base(3)
    {
    }

    /// <inheritdoc/>
    public override Cone Dual => new DualCone(this);

    private protected override bool MultipliesCoordinates => true;

    /// <inheritdoc/>
    public override string ToString() => "Exponential";

    // The boundary is the face {x ≤ 0, y = 0, z ≥ 0} and the rays (ρ, 1, exp ρ). A point of the polar cone is at an obtuse
    // angle to every ray, and so goes to the origin.
    private protected override void ProjectInPlace(Span<double> point)
    {
        var (x, y, z) = (point[0], point[1], point[2]);
        if (y > 0 && y * Math.Exp(x / y) <= z)
        {
            return;
        }

        if (x <= 0 && (y <= 0 || x < -LargestExponent * y))
        {
            (point[1], point[2]) = (Math.Max(y, 0), Math.Max(z, 0));
            return;
        }

        var ratio = NearestRay(x, y, z);
        var height = Math.Exp(ratio);
        var length = Math.Max(0, ((x * ratio) + y + (z * height)) / ((ratio * ratio) + 1 + (height * height)));
        (point[0], point[1], point[2]) = (length * ratio, length, length * height);
    }

    // The point where the gradient of the cone's logarithmic barrier is the point's own negative.
    internal override void WriteInteriorPoint(Span<double> point) =>
        (point[0], point[1], point[2]) = (-0.827838399065679, 0.805102001584795, 1.290927709856958);

    // The point is a·(ρ, 1, exp ρ) + b·(1, 1 − ρ, −exp −ρ) with a, b ≥ 0. Its first two coordinates give a and b, whose signs
    // bracket ρ; the third gives an equation that increases with ρ.
    private static double NearestRay(double x, double y, double z)
    {
        var low = x > 0 ? Math.Clamp(1 - (y / x), -LargestExponent, LargestExponent) : -LargestExponent;
        var high = y > 0 ? Math.Min(x / y, LargestExponent) : LargestExponent;
        for (var step = 0; step < Bisections; step++)
        {
            var ratio = (low + high) / 2;
            var excess = ((((ratio - 1) * x) + y) * Math.Exp(ratio)) - ((x - (ratio * y)) * Math.Exp(-ratio))
                - (((ratio * (ratio - 1)) + 1) * z);
            (low, high) = excess < 0 ? (ratio, high) : (low, ratio);
        }

        return (low + high) / 2;
    }
}
