using DcCone.Cones;
using DcCone.Modeling;

namespace DcCone.Decomposition;

/// <summary>One convex constraint of the subproblem: Rows − G(Argument) lies in the cone. All its forms are affine.</summary>
internal sealed class ConicBlock(Cone cone, Form[] rows, Derivation origin)
{
    public Cone Cone { get; } = cone;

    /// <summary>The cone's coordinates.</summary>
    public Form[] Rows { get; } = rows;

    public Derivation Origin { get; } = origin;

    /// <summary>The argument of the smooth term G; empty if there is none.</summary>
    public Form[] Argument { get; init; } = [];

    /// <summary>G, or null for the Gram matrix of the argument.</summary>
    public ConeMap? Map { get; init; }

    /// <summary>The rows that hold a bound on an entry's magnitude, whose multipliers thus lack the entry's sign.</summary>
    public int[] Folded { get; init; } = [];

    /// <summary>The block's first row in the assembled problem.</summary>
    public int FirstRow { get; set; }
}
