using DcCone.Cones;
using DcCone.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone;

/// <summary>
/// A map F = G − H, given by two K-convex maps. The constraint F(x) ⪯_K 0 is <c>InCone(-Apply(F, x), F.Cone)</c>: each subproblem
/// then keeps G and replaces H by its tangent.
/// </summary>
public sealed class DcMap
{
    /// <summary>Pairs two K-convex maps, which must have the same number of inputs and the same cone.</summary>
    public DcMap(ConeMap g, ConeMap h)
    {
        ArgumentNullException.ThrowIfNull(g);
        ArgumentNullException.ThrowIfNull(h);
        if (g.InputDimension != h.InputDimension || !g.Cone.Equals(h.Cone))
        {
            throw new ArgumentException(
                $"Map '{g.Name}' takes {g.InputDimension} inputs to {g.Cone}, but '{h.Name}' takes {h.InputDimension} to {h.Cone}; "
                + "the two parts of a difference must agree in both.");
        }

        (G, H) = (g, h);
    }

    /// <summary>The part that is added.</summary>
    public ConeMap G { get; }

    /// <summary>The part that is subtracted.</summary>
    public ConeMap H { get; }

    /// <summary>The cone K that orders the values of both parts.</summary>
    public Cone Cone => G.Cone;

    /// <summary>G(x) − H(x), in the cone's coordinates.</summary>
    public Vector<double> Value(Vector<double> x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return x.Count == G.InputDimension
            ? G.ValueAt(x) - H.ValueAt(x)
            : throw new ArgumentException($"Map '{this}' takes {G.InputDimension} inputs, but the point has {x.Count} entries.", nameof(x));
    }

    /// <inheritdoc/>
    public override string ToString() => $"{G.Name} - {H.Name}";
}
