using DcCone.Cones;
using DcCone.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone;

/// <summary>
/// A real function of a vector, given by callbacks: a map into the nonnegative half-line, for which K-convex means convex.
/// Where it is subtracted, as h, any subgradient will do. Where it is kept, as g, it must be twice differentiable.
/// </summary>
public sealed class ScalarMap : ConeMap
{
    private readonly Func<Vector<double>, double> value;
    private readonly Func<Vector<double>, Vector<double>> gradient;
    private readonly Func<Vector<double>, Matrix<double>>? hessian;

    /// <summary>Makes the function from its callbacks, which parallel starts call from several threads at once.</summary>
    /// <param name="name">The name that messages use.</param>
    /// <param name="inputDimension">The length of the argument.</param>
    /// <param name="value">f(x).</param>
    /// <param name="gradient">The gradient of f at x, or a subgradient.</param>
    /// <param name="hessian">The Hessian of f at x. By default it is estimated from the gradient, where it is needed.</param>
    public ScalarMap(
        string name,
        int inputDimension,
        Func<Vector<double>, double> value,
        Func<Vector<double>, Vector<double>> gradient,
        Func<Vector<double>, Matrix<double>>? hessian = null)
        : base(name, inputDimension, Cone.Nonnegative(1))
    {
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(gradient);
        (this.value, this.gradient, this.hessian) = (value, gradient, hessian);
    }

    /// <inheritdoc/>
    public override Vector<double> Value(Vector<double> x) => Vector<double>.Build.Dense(1, value(x));

    /// <inheritdoc/>
    public override Vector<double> Derivative(Vector<double> x, Vector<double> direction) =>
        Vector<double>.Build.Dense(1, Gradient(x).DotProduct(direction));

    /// <inheritdoc/>
    public override Vector<double> Adjoint(Vector<double> x, Vector<double> dual) => Gradient(x) * WeightOf(dual);

    /// <inheritdoc/>
    public override Matrix<double>? Hessian(Vector<double> x, Vector<double> dual) =>
        hessian is null ? null : this.RequireOrder(nameof(hessian), hessian(x), InputDimension) * WeightOf(dual);

    private static double WeightOf(Vector<double> dual)
    {
        ArgumentNullException.ThrowIfNull(dual);
        return dual[0];
    }

    private Vector<double> Gradient(Vector<double> x) => this.RequireLength(nameof(gradient), gradient(x), InputDimension);
}
