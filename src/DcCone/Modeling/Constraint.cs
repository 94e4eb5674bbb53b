using DcCone.Cones;
using DcCone.Modeling;

namespace DcCone;

/// <summary>An immutable condition on variables, made by comparing expressions or by Psd, Nsd, Lorentz or InCone.</summary>
public sealed class Constraint
{
    /// <summary>The cone of one scalar inequality.</summary>
    internal static readonly Cone Ray = Cone.Nonnegative(1);

    private readonly Func<Expression, string> describe;

    /// <summary>The condition that the body, listed column by column, holds the <see cref="ConeEntries"/> of a point of the cone.</summary>
    internal Constraint(Expression body, Cone cone, Func<string> describe)
        : this(body, cone, _ => describe())
    {
    }

    private Constraint(Expression body, Cone cone, Func<Expression, string> describe) => (Body, Cone, this.describe) = (body, cone, describe);

    /// <summary>The name given by <see cref="Named"/>, if any.</summary>
    public string? Name { get; private init; }

    internal Expression Body { get; }

    internal Cone Cone { get; }

    /// <summary>How messages refer to the constraint.</summary>
    internal string Label => $"Constraint '{Name ?? describe(Body)}'";

    /// <summary>The same condition under a name that messages use. Either one finds the dual value in a solution.</summary>
    public Constraint Named(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return new(Body, Cone, describe) { Name = name };
    }

    /// <summary>The constraint as it was written, after its name if it has one.</summary>
    public override string ToString() => Name is null ? describe(Body) : $"{Name}: {describe(Body)}";

    /// <summary>Whether the other object is this constraint, under any name.</summary>
    public override bool Equals(object? obj) => obj is Constraint other && ReferenceEquals(Body, other.Body);

    /// <inheritdoc/>
    public override int GetHashCode() => Body.GetHashCode();

    internal static Constraint Compare(Expression left, string relation, Expression right)
    {
        var body = relation == ">=" ? Combination.Add(left, right, -1, "compare") : Combination.Add(right, left, -1, "compare");
        var cone = relation == "==" ? Cone.Zero(body.Size) : body.IsScalar ? Ray : Cone.Nonnegative(body.Size);

        // Models hold very many comparisons, so one is printed from its body and captures nothing, unless constants were folded.
        return body is Constant ? new(body, cone, Describe(left, relation, right))
            : relation == ">=" ? new(body, cone, static sum => $"{sum.Operands[0]} >= {sum.Operands[1]}")
            : relation == "<=" ? new(body, cone, static sum => $"{sum.Operands[1]} <= {sum.Operands[0]}")
            : new(body, cone, static sum => $"{sum.Operands[1]} == {sum.Operands[0]}");
    }

    private static Func<string> Describe(Expression left, string relation, Expression right) => () => $"{left} {relation} {right}";
}
