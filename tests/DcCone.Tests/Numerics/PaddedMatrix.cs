using DcCone.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Tests.Numerics;

/// <summary>A matrix stored among NaNs, so that a kernel that reads or writes outside its view is caught.</summary>
internal sealed class PaddedMatrix
{
    private const int Margin = 3;

    private readonly double[] _data;
    private readonly int _rows;
    private readonly int _columns;
    private readonly bool _lowerOnly;

    public PaddedMatrix(Matrix<double> source, bool lowerOnly = false)
    {
        (_rows, _columns, _lowerOnly) = (source.RowCount, source.ColumnCount, lowerOnly);
        _data = new double[(_rows + Margin) * (_columns + 1) + Margin];
        Array.Fill(_data, double.NaN);
        var view = View;
        for (var j = 0; j < _columns; j++)
        {
            for (var i = lowerOnly ? j : 0; i < _rows; i++)
                view[i, j] = source.At(i, j);
        }
    }

    public MatrixView View => new(_data.AsSpan(Margin), _rows, _columns, _rows + Margin);

    public static Matrix<double> Random(Random random, int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, (_, _) => 2 * random.NextDouble() - 1);

    /// <summary>Symmetric, with a dominant positive diagonal.</summary>
    public static Matrix<double> RandomDefinite(Random random, int n)
    {
        var a = Random(random, n, n);
        return a + a.Transpose() + Matrix<double>.Build.DenseIdentity(n) * (2 + 4 * Math.Sqrt(n));
    }

    public static void AssertClose(Matrix<double> actual, Matrix<double> expected, double tolerance) =>
        AssertClose(actual.ToColumnMajorArray(), expected.ToColumnMajorArray(), tolerance);

    public static void AssertClose(IEnumerable<double> actual, IEnumerable<double> expected, double tolerance)
    {
        actual.Count().Should().Be(expected.Count());
        actual.Zip(expected, (x, y) => Math.Abs(x - y)).Aggregate(0.0, Math.Max).Should().BeLessThanOrEqualTo(tolerance);
    }

    /// <summary>The contents, after checking that everything around them is still NaN.</summary>
    public Matrix<double> Read()
    {
        var result = Matrix<double>.Build.Dense(_rows, _columns, (i, j) => _lowerOnly && i < j ? 0 : View[i, j]);
        var entries = Enumerable.Range(0, _columns).Sum(j => _lowerOnly ? Math.Max(0, _rows - j) : _rows);
        _data.Count(x => !double.IsNaN(x)).Should().Be(entries);
        return result;
    }
}
