using DcCone.Conic;
using DcCone.Decomposition;
using DcCone.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone;

/// <summary>How a quadratic matrix map is decomposed.</summary>
public enum QuadraticMethod
{
    /// <summary>By the positive and the negative eigenvalues of the block matrix (Aᵢⱼ). It is usually the tighter of the two.</summary>
    Eigenvalues,

    /// <summary>By the shift ℓM/2·‖x‖²·I, where M is the largest Frobenius norm of an entry's Hessian (Aᵢⱼ + Aⱼᵢ)ₛₖ.</summary>
    Shift,
}

public static partial class Decompositions
{
    // Relative to a coefficient, a larger asymmetry is a mistake and not rounding.
    private const double SymmetryTolerance = 1e-9;

    /// <summary>Decomposes F(x) = C + Σ xᵢBᵢ + Σ xᵢxⱼAᵢⱼ, for symmetric matrices of one order.</summary>
    /// <param name="constant">C.</param>
    /// <param name="linear">The Bᵢ, one for each of the d inputs.</param>
    /// <param name="quadratic">The Aᵢⱼ, as d rows of d matrices. Null stands for a zero matrix.</param>
    /// <param name="method">The decomposition.</param>
    public static DcMap Quadratic(
        Matrix<double> constant,
        IReadOnlyList<Matrix<double>?> linear,
        IReadOnlyList<IReadOnlyList<Matrix<double>?>> quadratic,
        QuadraticMethod method = QuadraticMethod.Eigenvalues)
    {
        ArgumentNullException.ThrowIfNull(constant);
        ArgumentNullException.ThrowIfNull(linear);
        OptionRange.Require(linear.Count, linear.Count >= 1, "be at least 1", "The number of linear coefficients");
        RequireGrid(quadratic, linear.Count, linear.Count, nameof(quadratic));
        var n = constant.RowCount;
        return SplitQuadratic(
            nameof(Quadratic),
            Coefficient(constant, n, nameof(constant)),
            [.. linear.Select((b, i) => Coefficient(b, n, $"linear[{i}]"))],
            (i, j) => Coefficient(quadratic[i][j], n, $"quadratic[{i}][{j}]"),
            method);
    }

    /// <summary>
    /// Decomposes F(x, y) = A₀₀ + Σ xᵢAᵢ₀ + Σ yⱼA₀ⱼ + Σ xᵢyⱼAᵢⱼ, for symmetric matrices of one order. Its input is x, then y.
    /// </summary>
    /// <param name="coefficients">The Aᵢⱼ: a row for 1 and each xᵢ, a column for 1 and each yⱼ. Null stands for a zero matrix.</param>
    /// <param name="method">The decomposition.</param>
    public static DcMap Bilinear(IReadOnlyList<IReadOnlyList<Matrix<double>?>> coefficients, QuadraticMethod method = QuadraticMethod.Eigenvalues)
    {
        ArgumentNullException.ThrowIfNull(coefficients);
        var (d, m) = (Math.Max(1, coefficients.Count - 1), coefficients is [{ Count: > 1 } first, ..] ? first.Count - 1 : 1);
        RequireGrid(coefficients, d + 1, m + 1, nameof(coefficients));
        var n = coefficients.SelectMany(row => row).FirstOrDefault(a => a is not null)?.RowCount
            ?? throw new ArgumentException("Every coefficient is null; at least one must be a matrix.", nameof(coefficients));
        return SplitQuadratic(
            nameof(Bilinear),
            At(0, 0),
            [.. Enumerable.Range(1, d).Select(i => At(i, 0)), .. Enumerable.Range(1, m).Select(j => At(0, j))],
            (i, j) => i < d && j >= d ? At(i + 1, j - d + 1) : Matrix<double>.Build.Dense(n, n),
            method);

        Matrix<double> At(int i, int j) => Coefficient(coefficients[i][j], n, $"coefficients[{i}][{j}]");
    }

    private static DcMap SplitQuadratic(
        string name, Matrix<double> constant, Matrix<double>[] linear, Func<int, int, Matrix<double>> quadratic, QuadraticMethod method)
    {
        OptionRange.Require(method, Enum.IsDefined(method), "be Eigenvalues or Shift", nameof(method));
        var (d, n) = (linear.Length, constant.RowCount);
        var blocks = Matrix<double>.Build.Dense(d * n, d * n);
        for (var k = 0; k < d * d; k++)
        {
            blocks.SetSubMatrix(k % d * n, k / d * n, quadratic(k % d, k / d));
        }

        blocks = (blocks + blocks.Transpose()) / 2;
        if (method == QuadraticMethod.Shift)
        {
            var map = new QuadraticMap(name, constant, linear, blocks);
            return ByHessianBound(map, map.HessianBound);
        }

        var (spectrum, negative, zero) = (new Spectrum(blocks.ToColumnMajorArray(), d * n), new double[d * n * d * n], 0 * constant);
        spectrum.Compose(k => Math.Max(-spectrum.Values[k], 0), negative);
        var subtracted = Matrix<double>.Build.Dense(d * n, d * n, negative);
        return new(
            new QuadraticMap($"{name}.G", constant, linear, blocks + subtracted),
            new QuadraticMap($"{name}.H", zero, Array.ConvertAll(linear, _ => zero), subtracted));
    }

    private static void RequireGrid(IReadOnlyList<IReadOnlyList<Matrix<double>?>> grid, int rows, int columns, string name)
    {
        ArgumentNullException.ThrowIfNull(grid, name);
        if (grid.Count != rows || grid.Any(row => row?.Count != columns))
        {
            var lengths = string.Join(", ", grid.Select(row => row?.Count ?? 0));
            throw new ArgumentException($"The rows of {name} hold [{lengths}] matrices; it needs {rows} rows of {columns}.", name);
        }
    }

    private static Matrix<double> Coefficient(Matrix<double>? matrix, int order, string name)
    {
        matrix ??= Matrix<double>.Build.Dense(order, order);
        RequireData(matrix, order, order, name);
        return (matrix - matrix.Transpose()).InfinityNorm() <= SymmetryTolerance * matrix.InfinityNorm()
            ? matrix
            : throw new ArgumentException($"The matrix {name} is not symmetric. If its symmetric part is meant, pass (M + M.Transpose()) / 2.");
    }

    private static void RequireData(Matrix<double> matrix, int rows, int columns, string name)
    {
        if (matrix.RowCount != rows || matrix.ColumnCount != columns)
        {
            throw new ArgumentException($"The matrix {name} is {matrix.RowCount}×{matrix.ColumnCount}; it must be {rows}×{columns}.");
        }

        FiniteData.Require(matrix.ToColumnMajorArray(), $"the matrix {name}");
    }
}
