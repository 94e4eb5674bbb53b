using System.Numerics.Tensors;
using DcCone.Numerics;

namespace DcCone.Cones;

/// <summary>The cone {(a, b, u) : ‖u‖₂² ≤ 2ab, a ≥ 0, b ≥ 0}. Made by <see cref="Cone.RotatedLorentz"/>.</summary>
public sealed class RotatedLorentzCone : Cone
{
    internal RotatedLorentzCone(int dimension)
        : base(dimension) => ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 2);

    /// <inheritdoc/>
    public override Cone Dual => this;

    private protected override bool MultipliesCoordinates => true;

    /// <inheritdoc/>
    public override string ToString() => $"RotatedLorentz({Dimension})";

    /// <summary>The orthogonal map, its own inverse, that exchanges this cone and the Lorentz cone.</summary>
    internal static void Rotate(Span<double> point) =>
        (point[0], point[1]) = ((point[0] + point[1]) / Math.Sqrt(2), (point[0] - point[1]) / Math.Sqrt(2));

    // The Lorentz projection in rotated coordinates, written out: rotating there and back would lose the smaller of a and b.
    private protected override void ProjectInPlace(Span<double> point)
    {
        var (a, b) = (point[0], point[1]);
        var tail = point[2..];
        var squares = 2 * Dense.Dot(tail, tail);
        if (squares <= 4 * a * b && Math.Sign(a) * Math.Sign(b) >= 0)
        {
            if (a + b < 0)
            {
                point.Clear();
            }

            return;
        }

        var radius = Math.Sqrt(((a - b) * (a - b)) + squares);
        var larger = radius + Math.Abs(a - b);
        var shrink = (a + b >= 0 ? a + b + radius : (squares - (4 * a * b)) / (radius - a - b)) / (2 * radius);
        var (high, low) = (shrink * larger / 2, shrink * squares / (2 * larger));
        (point[0], point[1]) = a >= b ? (high, low) : (low, high);
        TensorPrimitives.Multiply(tail, shrink, tail);
    }

    internal override void WriteInteriorPoint(Span<double> point) => point[..2].Fill(1 / Math.Sqrt(2));
}
