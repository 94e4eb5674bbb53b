using DcCone.Cones;
using DcCone.Modeling;

namespace DcCone;

public static partial class Atoms
{
    /// <summary>
    /// A user's K-convex map applied to the entries of an affine x, column by column. The result is the matrix for a semidefinite
    /// cone, and the column of coordinates for any other.
    /// </summary>
    public static Expression Apply(ConeMap map, Expression x)
    {
        ArgumentNullException.ThrowIfNull(map);
        ArgumentNullException.ThrowIfNull(x);
        if (x.Size != map.InputDimension)
        {
            throw new ArgumentException($"Map '{map.Name}' takes {map.InputDimension} inputs, but {x} ({x.Shape}) has {x.Size} entries.");
        }

        var (rows, columns) = map.Cone is SemidefiniteCone { Order: var order } ? (order, order) : (map.Cone.Dimension, 1);
        return new Operation(map.Name, rows, columns, [x], (model, self, entries) => model.Tape.Append(new MapNode(self, map, entries[0])));
    }
}
