namespace DcCone.Cones;

/// <summary>The cone {(a, b, u) : ‖u‖₂² ≤ 2ab, a ≥ 0, b ≥ 0}. Made by <see cref="Cone.RotatedLorentz"/>.</summary>
public sealed class RotatedLorentzCone : Cone
{
    internal RotatedLorentzCone(int dimension)
        : base(dimension) => ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 2);

    /// <inheritdoc/>
    public override Cone Dual => this;

    /// <inheritdoc/>
    public override string ToString() => $"RotatedLorentz({Dimension})";

    /// <summary>The orthogonal map, its own inverse, that exchanges this cone and the Lorentz cone.</summary>
    internal static void Rotate(Span<double> point) =>
        (point[0], point[1]) = ((point[0] + point[1]) / Math.Sqrt(2), (point[0] - point[1]) / Math.Sqrt(2));

    internal override void ProjectInPlace(Span<double> point)
    {
        Rotate(point);
        LorentzCone.ProjectOnto(point);
        Rotate(point);
    }

    internal override void WriteInteriorPoint(Span<double> point) => point[..2].Fill(1 / Math.Sqrt(2));
}
