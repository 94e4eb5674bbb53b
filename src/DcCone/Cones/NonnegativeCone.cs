using System.Numerics.Tensors;

namespace DcCone.Cones;

/// <summary>The nonnegative orthant. Made by <see cref="Cone.Nonnegative"/>.</summary>
public sealed class NonnegativeCone : Cone
{
    internal NonnegativeCone(int dimension)
        : base(dimension)
    {
    }

    /// <inheritdoc/>
    public override Cone Dual => this;

    /// <inheritdoc/>
    public override string ToString() => $"Nonnegative({Dimension})";

    private protected override void ProjectInPlace(Span<double> point) => TensorPrimitives.Max(point, 0, point);

    internal override void WriteInteriorPoint(Span<double> point) => point.Fill(1);
}
