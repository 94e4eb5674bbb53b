using System.Numerics.Tensors;
using DcCone.Numerics;

namespace DcCone.Cones;

/// <summary>The second-order cone {(t, u) : ‖u‖₂ ≤ t}. Made by <see cref="Cone.Lorentz"/>.</summary>
public sealed class LorentzCone : Cone
{
    internal LorentzCone(int dimension)
        : base(dimension)
    {
    }

    /// <inheritdoc/>
    public override Cone Dual => this;

    private protected override bool MultipliesCoordinates => true;

    /// <inheritdoc/>
    public override string ToString() => $"Lorentz({Dimension})";

    private protected override void ProjectInPlace(Span<double> point)
    {
        var tail = point[1..];
        var radius = Math.Sqrt(Dense.Dot(tail, tail));
        if (radius <= -point[0])
        {
            point.Clear();
        }
        else if (radius > point[0])
        {
            point[0] = (point[0] + radius) / 2;
            TensorPrimitives.Multiply(tail, point[0] / radius, tail);
        }
    }

    internal override void WriteInteriorPoint(Span<double> point) => point[0] = 1;
}
