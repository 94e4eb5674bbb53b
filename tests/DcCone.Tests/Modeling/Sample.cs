using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Tests.Modeling;

/// <summary>Random and literal data for the tests of models.</summary>
internal static class Sample
{
    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static Vector<double> Vector(this Random random, int length, double low = -1, double high = 1) =>
        Vector<double>.Build.Dense(length, _ => random.Between(low, high));

    public static Matrix<double> Matrix(this Random random, int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, (_, _) => random.Between(-1, 1));

    public static Matrix<double> Symmetric(this Random random, int order) => random.Matrix(order, order).SymmetricPart();

    public static Matrix<double> Definite(this Random random, int order)
    {
        var root = random.Matrix(order, order);
        return root.TransposeThisAndMultiply(root) + (0.5 * Eye(order));
    }

    public static Vector<double> Column(params double[] entries) => Vector<double>.Build.Dense(entries);

    public static Matrix<double> Rows(params double[][] rows) => Matrix<double>.Build.DenseOfRowArrays(rows);

    public static Matrix<double> Eye(int order) => Matrix<double>.Build.DenseIdentity(order);

    public static Matrix<double> SymmetricPart(this Matrix<double> matrix) => (matrix + matrix.Transpose()) / 2;

    /// <summary>The eigenvalues of a symmetric matrix, ascending, by MathNet.</summary>
    public static double[] Eigenvalues(this Matrix<double> matrix) =>
        [.. matrix.SymmetricPart().Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).Order()];

    public static void ShouldBeNear(this Matrix<double> actual, Matrix<double> expected, double tolerance = 1e-12)
    {
        (actual.RowCount, actual.ColumnCount).Should().Be((expected.RowCount, expected.ColumnCount));
        (actual - expected).FrobeniusNorm()
            .Should().BeLessThanOrEqualTo(tolerance * (1 + expected.FrobeniusNorm()), $"{actual} should be {expected}");
    }

    public static void ShouldBeNear(this Vector<double> actual, Vector<double> expected, double tolerance = 1e-12) =>
        actual.ToColumnMatrix().ShouldBeNear(expected.ToColumnMatrix(), tolerance);

    public static void ShouldBeNear(this double actual, double expected, double tolerance, string because = "") =>
        actual.Should().BeApproximately(expected, tolerance * (1 + Math.Abs(expected)), because);
}
