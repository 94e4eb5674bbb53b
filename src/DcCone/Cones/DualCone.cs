using System.Numerics.Tensors;

namespace DcCone.Cones;

/// <summary>The dual of a cone that is not its own dual.</summary>
internal sealed class DualCone(Cone primal) : Cone(primal.Dimension)
{
    public override Cone Dual => primal;

    public override bool Equals(object? obj) => obj is DualCone other && other.Dual.Equals(primal);

    public override int GetHashCode() => ~primal.GetHashCode();

    public override string ToString() => $"Dual({primal})";

    // Moreau's decomposition: the projection of v on K* is v plus the projection of −v on K.
    private protected override void ProjectInPlace(Span<double> point)
    {
        var opposite = new double[point.Length];
        TensorPrimitives.Negate(point, opposite);
        primal.ProjectFinite(opposite);
        TensorPrimitives.Add(point, opposite, point);
    }

    internal override void WriteInteriorPoint(Span<double> point) => primal.WriteInteriorPoint(point);
}
