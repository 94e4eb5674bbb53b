using DcCone.Cones;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone;

/// <summary>
/// A differentiable map F from Rⁿ to the space of a cone K, given by its value and its Fréchet derivative.
/// It is K-convex when F(x) + DF(x)(y − x) ⪯_K F(y) for all x and y.
/// </summary>
/// <remarks>Values are in the cone's coordinates. Parallel starts call the methods from several threads at once.</remarks>
public abstract class ConeMap
{
    /// <summary>Names the map and fixes its two spaces.</summary>
    /// <param name="name">The name that messages use.</param>
    /// <param name="inputDimension">The length n of the argument.</param>
    /// <param name="cone">The cone K that orders the values.</param>
    protected ConeMap(string name, int inputDimension, Cone cone)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(inputDimension);
        ArgumentNullException.ThrowIfNull(cone);
        (Name, InputDimension, Cone) = (name, inputDimension, cone);
    }

    /// <summary>The name that messages use.</summary>
    public string Name { get; }

    /// <summary>The length of the argument.</summary>
    public int InputDimension { get; }

    /// <summary>The cone that orders the values.</summary>
    public Cone Cone { get; }

    /// <summary>F(x).</summary>
    public abstract Vector<double> Value(Vector<double> x);

    /// <summary>DF(x)·direction: the derivative of F(x + α·direction) at α = 0.</summary>
    public abstract Vector<double> Derivative(Vector<double> x, Vector<double> direction);

    /// <summary>DF(x)*·dual: the gradient of ⟨dual, F(x)⟩. The default calls <see cref="Derivative"/> once per coordinate.</summary>
    public virtual Vector<double> Adjoint(Vector<double> x, Vector<double> dual) =>
        Vector<double>.Build.Dense(InputDimension, j => Derivative(x, CheckedMap.Unit(InputDimension, j)).DotProduct(dual));

    /// <summary>The Hessian of ⟨dual, F(x)⟩. The default, null, has it estimated by differences of <see cref="Adjoint"/>.</summary>
    public virtual Matrix<double>? Hessian(Vector<double> x, Vector<double> dual) => null;

    /// <inheritdoc/>
    public override string ToString() => Name;
}
