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

        var entries = new double[Order * Order];
        for (int j = 0, k = 0; j < Order; j++)
        {
            for (var i = j; i < Order; i++, k++)
            {
                entries[i + (j * Order)] = entries[j + (i * Order)] = i == j ? point[k] : point[k] / Math.Sqrt(2);
            }
        }

        return Matrix<double>.Build.Dense(Order, Order, entries);
    }

    /// <inheritdoc/>
    public override string ToString() => $"Semidefinite({Order})";

    internal override void ProjectInPlace(Span<double> point)
    {
        var eigen = Unpack(point).Evd(Symmetricity.Symmetric);
        var scaled = eigen.EigenVectors.MapIndexed((_, j, entry) => entry * Math.Max(eigen.EigenValues[j].Real, 0));
        Pack(scaled.TransposeAndMultiply(eigen.EigenVectors)).CopyTo(point);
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
}
