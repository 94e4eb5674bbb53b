using System.Numerics.Tensors;
using DcCone.Modeling;

namespace DcCone;

public static partial class Atoms
{
    /// <summary>The largest of all the entries of all the arguments. Convex.</summary>
    public static Expression Max(params IEnumerable<Expression> arguments) => new MaxAtom().OfAllEntries(nameof(Max), [.. arguments]);

    /// <summary>The smallest of all the entries of all the arguments. Concave.</summary>
    public static Expression Min(params IEnumerable<Expression> arguments)
    {
        Expression[] all = [.. arguments];
        return Alias(nameof(Min), -new MaxAtom().OfAllEntries(nameof(Max), Array.ConvertAll(all, argument => -argument)), all);
    }

    private sealed class MaxAtom : Atom
    {
        public override Curvature Curvature => Curvature.Convex;

        public override Sign Slope(int argument, Sign sign) => Sign.Nonnegative;

        public override double Value(ReadOnlySpan<double> x) => TensorPrimitives.Max(x);

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            gradient.Clear();
            gradient[TensorPrimitives.IndexOfMax(x)] = 1;
        }

        public override void WriteBound(IConicWriter writer, Form[] x, Form bound) => Array.ForEach(x, entry => writer.Nonnegative(bound - entry));
    }
}
