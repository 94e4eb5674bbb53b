namespace DcCone.Cones;

/// <summary>The cone {0}. Made by <see cref="Cone.Zero"/>.</summary>
public sealed class ZeroCone : Cone
{
    internal ZeroCone(int dimension)
        : base(dimension)
    {
    }

    /// <inheritdoc/>
    public override Cone Dual => new DualCone(this);

    /// <inheritdoc/>
    public override string ToString() => $"Zero({Dimension})";

    private protected override void ProjectInPlace(Span<double> point) => point.Clear();

    internal override void WriteInteriorPoint(Span<double> point) => point.Clear();
}
