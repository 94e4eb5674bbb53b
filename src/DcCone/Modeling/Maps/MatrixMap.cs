using DcCone.Cones;
using DcCone.Modeling;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace DcCone;

/// <summary>
/// A map from vectors to symmetric matrices, given by callbacks that work with whole matrices instead of the cone's coordinates.
/// It is K-convex, or matrix-convex, when zᵀF(x)z is convex in x for every z.
/// </summary>
public sealed class MatrixMap : ConeMap
{
    // Relative to the matrix, a larger asymmetry is a mistake and not rounding.
    private const double SymmetryTolerance = 1e-8;

    private readonly Func<Vector<double>, Matrix<double>> value;
    private readonly Func<Vector<double>, Vector<double>, Matrix<double>> derivative;
    private readonly Func<Vector<double>, Matrix<double>, Vector<double>>? adjoint;
    private readonly Func<Vector<double>, Matrix<double>, Matrix<double>>? hessian;

    /// <summary>Makes the map from its callbacks, which parallel starts call from several threads at once.</summary>
    /// <param name="name">The name that messages use.</param>
    /// <param name="inputDimension">The length of the argument.</param>
    /// <param name="order">The number of rows of the value.</param>
    /// <param name="value">F(x), a symmetric matrix.</param>
    /// <param name="derivative">For x and a direction d, the derivative of F(x + αd) at α = 0.</param>
    /// <param name="adjoint">For x and a symmetric Z, the gradient of tr(Z·F(x)). By default it is found from the derivative.</param>
    /// <param name="hessian">For x and a symmetric Z, the Hessian of tr(Z·F(x)). By default it is estimated, where it is needed.</param>
    public MatrixMap(
        string name,
        int inputDimension,
        int order,
        Func<Vector<double>, Matrix<double>> value,
        Func<Vector<double>, Vector<double>, Matrix<double>> derivative,
        Func<Vector<double>, Matrix<double>, Vector<double>>? adjoint = null,
        Func<Vector<double>, Matrix<double>, Matrix<double>>? hessian = null)
        : base(name, inputDimension, Cone.Semidefinite(order))
    {
        ArgumentOutOfRangeException.ThrowIfZero(order);
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(derivative);
        (this.value, this.derivative, this.adjoint, this.hessian) = (value, derivative, adjoint, hessian);
    }

    private SemidefiniteCone Matrices => (SemidefiniteCone)Cone;

    /// <inheritdoc/>
    public override Vector<double> Value(Vector<double> x) => Pack(nameof(value), value(x));

    /// <inheritdoc/>
    public override Vector<double> Derivative(Vector<double> x, Vector<double> direction) => Pack(nameof(derivative), derivative(x, direction));

    /// <inheritdoc/>
    public override Vector<double> Adjoint(Vector<double> x, Vector<double> dual) =>
        adjoint is null ? base.Adjoint(x, dual) : adjoint(x, Unpack(dual));

    /// <inheritdoc/>
    public override Matrix<double>? Hessian(Vector<double> x, Vector<double> dual) => hessian?.Invoke(x, Unpack(dual));

    private Matrix<double> Unpack(Vector<double> dual)
    {
        ArgumentNullException.ThrowIfNull(dual);
        return Matrices.Unpack(dual.ToArray());
    }

    // A value near zero, such as XᵀAX − I at a solution, still carries the rounding of its terms: so the tolerance has a floor.
    private Vector<double> Pack(string callback, Matrix<double> matrix)
    {
        var allowed = SymmetryTolerance * Math.Max(1, this.RequireOrder(callback, matrix, Matrices.Order).InfinityNorm());
        for (var j = 0; j < matrix.ColumnCount; j++)
        {
            for (var i = j + 1; i < matrix.RowCount; i++)
            {
                if (Math.Abs(matrix.At(i, j) - matrix.At(j, i)) > allowed)
                {
                    throw new InvalidOperationException(Invariant(
                        $"Map '{Name}': {callback} returned {matrix[i, j]} at ({i}, {j}) and {matrix[j, i]} at ({j}, {i}); it must be symmetric."));
                }
            }
        }

        return Vector<double>.Build.Dense(Matrices.Pack(matrix));
    }
}
