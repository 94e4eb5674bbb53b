using DcCone.Cones;

namespace DcCone.Conic;

/// <summary>
/// A smooth K-convex term G(Mx + m), added to Ax in the rows of one factor K of a <see cref="ConicProblem"/>'s cone.
/// </summary>
public sealed class SmoothTerm
{
    private readonly double[] offset;

    private SmoothTerm(int factor, CompressedMatrix argument, ReadOnlySpan<double> offset, ConeMap? map)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(factor);
        ArgumentNullException.ThrowIfNull(argument);
        if (offset.Length != argument.Rows)
        {
            throw new ArgumentException($"The offset has {offset.Length} entries, but the argument has {argument.Rows} rows.", nameof(offset));
        }

        FiniteData.Require(argument, "a smooth term's argument");
        FiniteData.Require(offset, "a smooth term's offset");
        (Factor, Argument, this.offset, Map) = (factor, argument, offset.ToArray(), map);
    }

    /// <summary>The index of the cone's factor whose rows receive the term.</summary>
    public int Factor { get; }

    /// <summary>M, with one column per variable of the problem.</summary>
    public CompressedMatrix Argument { get; }

    /// <summary>m.</summary>
    public ReadOnlySpan<double> Offset => offset;

    /// <summary>G, or null for a term made by <see cref="Gram"/>.</summary>
    public ConeMap? Map { get; }

    /// <summary>
    /// The term YᵀY in a semidefinite factor of order n, where Mx + m lists the p×n matrix Y column by column.
    /// The built-in solver takes it as it is, without a Schur-complement lift to order n + p.
    /// </summary>
    public static SmoothTerm Gram(int factor, CompressedMatrix argument, ReadOnlySpan<double> offset) => new(factor, argument, offset, null);

    /// <summary>The term map(Mx + m). The map must be K-convex and twice differentiable, and the factor must be the map's cone.</summary>
    public static SmoothTerm FromMap(int factor, ConeMap map, CompressedMatrix argument, ReadOnlySpan<double> offset)
    {
        ArgumentNullException.ThrowIfNull(map);
        var term = new SmoothTerm(factor, argument, offset, map);
        return argument.Rows == map.InputDimension ? term : throw new ArgumentException(
            $"The argument has {argument.Rows} rows, but map '{map.Name}' takes {map.InputDimension} inputs.", nameof(argument));
    }

    internal bool HasSameStructure(SmoothTerm other) => Factor == other.Factor && Map == other.Map && Argument.HasSamePattern(other.Argument);

    internal void RequireFits(ProductCone cone, int variables)
    {
        var fault = Factor >= cone.Factors.Count ? $"the cone has only {cone.Factors.Count} factors"
            : Argument.Columns != variables ? $"its argument has {Argument.Columns} columns, not one for each of {variables} variables"
            : (Map, cone.Factors[Factor]) switch
            {
                (null, SemidefiniteCone { Order: > 0 } matrix) when Argument.Rows % matrix.Order == 0 => null,
                (null, var other) => $"a Gram term needs a semidefinite factor whose order divides its {Argument.Rows} rows, not {other}",
                (_, ZeroCone) => $"map '{Map.Name}' cannot stand in an equality",
                (_, var other) => Map.Cone.Equals(other) ? null : $"map '{Map.Name}' has the cone {Map.Cone}, not {other}",
            };
        if (fault is not null)
        {
            throw new ArgumentException($"The smooth term in factor {Factor} does not fit the problem: {fault}.");
        }
    }
}
