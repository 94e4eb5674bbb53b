using System.Numerics.Tensors;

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

    /// <inheritdoc/>
    public override string ToString() => $"Lorentz({Dimension})";

    internal static void ProjectOnto(Span<double> point)
    {
        var tail = point[1..];
        var radius = TensorPrimitives.Norm<double>(tail);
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

    internal override void ProjectInPlace(Span<double> point) => ProjectOnto(point);

    internal override void WriteInteriorPoint(Span<double> point) => point[0] = 1;
}
