using DcCone.Cones;

namespace DcCone.Modeling;

/// <summary>The cones that can order the values of a user's map.</summary>
internal static class MapCones
{
    /// <summary>The factors of the map's cone, or the cone alone. Throws if one of them is of a kind that maps cannot have.</summary>
    public static IReadOnlyList<Cone> FactorsOf(ConeMap map)
    {
        var factors = map.Cone is ProductCone product ? product.Factors : [map.Cone];
        var isSupported = factors.All(factor => factor is NonnegativeCone or LorentzCone or RotatedLorentzCone or SemidefiniteCone);
        return isSupported && map.Cone.Dimension > 0 ? factors : throw new ArgumentException(
            $"Map '{map.Name}' has the cone {map.Cone}; it must be a nonempty orthant, Lorentz, rotated Lorentz or semidefinite cone, or a "
            + "product of those. For another cone, write the coordinates as maps into an orthant and put them in that cone with InCone.");
    }

    /// <summary>The shape that a point of the cone has in a model.</summary>
    public static (int Rows, int Columns) ShapeOf(Cone cone) => cone is SemidefiniteCone { Order: var n } ? (n, n) : (cone.Dimension, 1);
}
