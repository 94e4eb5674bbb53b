using DcCone.Cones;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Tests.Modeling.Sample;

namespace DcCone.Tests.Modeling;

/// <summary>Maps for tests, some of them the paper's.</summary>
internal static class ExampleMaps
{
    /// <summary>[1 x²; x² 1], whose entries are convex though it is not matrix-convex.</summary>
    public static MatrixMap ConvexEntries { get; } = new(
        "entries", 1, 2, x => Rows([1, x[0] * x[0]], [x[0] * x[0], 1]), (x, d) => 2 * x[0] * d[0] * Rows([0, 1], [1, 0]));

    /// <summary>[x²/2 sin x; sin x x²/2], which is matrix-convex though sin x is not convex.</summary>
    public static MatrixMap Sine { get; } = new(
        "sine", 1, 2, x => SineAt(x[0]), (x, d) => d[0] * Rows([x[0], Math.Cos(x[0])], [Math.Cos(x[0]), x[0]]));

    public static Matrix<double> SineAt(double x) => Rows([x * x / 2, Math.Sin(x)], [Math.Sin(x), x * x / 2]);

    /// <summary>xxᵀ.</summary>
    public static MatrixMap Outer(int n) => new("outer", n, n, x => x.OuterProduct(x), (x, d) => x.OuterProduct(d) + d.OuterProduct(x));

    /// <summary>The even power xᵖ of one variable.</summary>
    public static ScalarMap Monomial(int p) => new($"x^{p}", 1, x => Math.Pow(x[0], p), x => Column(p * Math.Pow(x[0], p - 1)));

    /// <summary>A map that gives its value and its Jacobian, and leaves the rest to the defaults.</summary>
    public static ConeMap Of(Cone cone, int inputs, Func<Vector<double>, Vector<double>> value, Func<Vector<double>, Matrix<double>> jacobian) =>
        new JacobianMap(cone, inputs, value, jacobian);

    /// <summary>Σ xⱼ²·aⱼ, which is K-convex if each aⱼ lies in K.</summary>
    public static ConeMap Squares(Cone cone, params double[][] directions)
    {
        var columns = Rows(directions).Transpose();
        return Of(cone, directions.Length, x => columns * x.PointwisePower(2), x => 2 * columns * Matrix<double>.Build.DenseOfDiagonalVector(x));
    }

    public static Matrix<double> AsMatrix(this Vector<double> coordinates, Cone cone) => ((SemidefiniteCone)cone).Unpack(coordinates.ToArray());

    private sealed class JacobianMap(Cone cone, int inputs, Func<Vector<double>, Vector<double>> value, Func<Vector<double>, Matrix<double>> jacobian)
        : ConeMap("F", inputs, cone)
    {
        public override Vector<double> Value(Vector<double> x) => value(x);

        public override Vector<double> Derivative(Vector<double> x, Vector<double> direction) => jacobian(x) * direction;
    }
}
