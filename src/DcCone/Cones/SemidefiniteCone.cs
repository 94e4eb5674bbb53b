using System.Numerics.Tensors;
using DcCone.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Cones;

/// <summary>
/// The positive semidefinite matrices. A point is the lower triangle, column by column, with each entry off the diagonal
/// multiplied by √2, so that the dot product of two points is tr(AB). Made by <see cref="Cone.Semidefinite"/>.
/// </summary>
public sealed class SemidefiniteCone : Cone
{
    /// <summary>The largest order whose square fits an array.</summary>
    internal const int LargestOrder = 46_340;

    internal SemidefiniteCone(int order)
        : base(PackedLength(order)) => Order = order;

    /// <summary>The number of rows of the matrices.</summary>
    public int Order { get; }

    /// <inheritdoc/>
    public override Cone Dual => this;

    private protected override bool MultipliesCoordinates => true;

    /// <summary>The coordinate that holds the entry (row, column) and its mirror image.</summary>
    public int IndexOf(int row, int column)
    {
        var (i, j) = (Math.Max(row, column), Math.Min(row, column));
        if (j < 0 || i >= Order)
        {
            throw new ArgumentOutOfRangeException(nameof(row), $"The entry ({row}, {column}) lies outside a matrix of order {Order}.");
        }

        return (int)((long)j * ((2 * Order) - j - 1) / 2) + i;
    }

    /// <summary>The coordinates of a matrix's symmetric part.</summary>
    public double[] Pack(Matrix<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.RowCount != Order || matrix.ColumnCount != Order)
        {
            throw new ArgumentException(
                $"The matrix is {matrix.RowCount}×{matrix.ColumnCount}, but {this} needs {Order}×{Order}.", nameof(matrix));
        }

        var point = new double[Dimension];
        for (int j = 0, k = 0; j < Order; j++)
        {
            for (var i = j; i < Order; i++)
            {
                point[k++] = i == j ? matrix.At(i, i) : (matrix.At(i, j) + matrix.At(j, i)) / Math.Sqrt(2);
            }
        }

        return point;
    }

    /// <summary>The symmetric matrix with the given coordinates.</summary>
    public Matrix<double> Unpack(ReadOnlySpan<double> point)
    {
        if (point.Length != Dimension)
        {
            throw new ArgumentException($"The point has {point.Length} coordinates, but {this} needs {Dimension}.", nameof(point));
        }

        return Matrix<double>.Build.Dense(Order, Order, UnpackEntries(point));
    }

    /// <inheritdoc/>
    public override string ToString() => $"Semidefinite({Order})";

    // X = X₊ − X₋. The part with the smaller eigenvalues is formed, since it has the smaller rounding error.
    private protected override void ProjectInPlace(Span<double> point)
    {
        var vectors = new MatrixView(UnpackEntries(point), Order, Order);
        var values = new double[Order];
        if (!new SymmetricEigen(Order).Decompose(vectors, values, vectors))
        {
            point.Fill(double.NaN);
            return;
        }

        var negatives = values.Count(value => value < 0);
        var addsNegativePart = -values[0] <= values[^1];
        var (first, count) = addsNegativePart ? (0, negatives) : (negatives, Order - negatives);
        for (var j = first; j < first + count; j++)
        {
            TensorPrimitives.Multiply(vectors.Column(j), Math.Sqrt(Math.Abs(values[j])), vectors.Column(j));
        }

        var part = new MatrixView(new double[Order * Order], Order, Order);
        Dense.RankUpdate(1, vectors.Block(0, first, Order, count), Op.None, 0, part);
        for (int j = 0, k = 0; j < Order; j++)
        {
            for (var i = j; i < Order; i++, k++)
            {
                point[k] = (addsNegativePart ? point[k] : 0) + (i == j ? part[i, j] : part[i, j] * Math.Sqrt(2));
            }
        }
    }

    internal override void WriteInteriorPoint(Span<double> point)
    {
        for (var i = 0; i < Order; i++)
        {
            point[IndexOf(i, i)] = 1;
        }
    }

    private static int PackedLength(int order)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, LargestOrder);
        return (int)((long)order * (order + 1) / 2);
    }

    private double[] UnpackEntries(ReadOnlySpan<double> point)
    {
        var entries = new double[Order * Order];
        for (int j = 0, k = 0; j < Order; j++)
        {
            for (var i = j; i < Order; i++, k++)
            {
                entries[i + (j * Order)] = entries[j + (i * Order)] = i == j ? point[k] : point[k] / Math.Sqrt(2);
            }
        }

        return entries;
    }
}
