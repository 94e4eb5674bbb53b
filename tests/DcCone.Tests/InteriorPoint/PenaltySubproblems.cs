using DcCone.Cones;
using DcCone.Conic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static DcCone.Tests.InteriorPoint.ProblemBuilder;

namespace DcCone.Tests.InteriorPoint;

/// <summary>
/// Subproblems of the penalty method, with Gram terms centred at the last point. The matrices come first among the variables.
/// </summary>
internal static class PenaltySubproblems
{
    public static Matrix<double> Orthonormal(int rows, int columns, int seed) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(new Random(seed))).QR(QRMethod.Thin).Q;

    public static Matrix<double>[] Projectors(int order, int rank, int count) =>
        [.. Enumerable.Range(0, count).Select(seed => Orthonormal(order, rank, seed)).Select(basis => basis.TransposeAndMultiply(basis))];

    /// <summary>Compressed modes: XᵀX = I split in two, an ℓ₁ term and a periodic Laplacian.</summary>
    public static ConicProblem Modes(Matrix<double> at, double sparsity, double penalty)
    {
        var (nodes, count, builder) = (at.RowCount, at.ColumnCount, new ProblemBuilder());
        var (spacing, gram, values) = (50.0 / (nodes - 1), at.TransposeThisAndMultiply(at), at.ToColumnMajorArray());
        for (var x = 0; x < values.Length; x++)
        {
            var (node, next) = (x % nodes, x - x % nodes + (x + 1) % nodes);
            builder.Variable(-2 * values[x] * Enumerable.Range(1, 5).Sum(j => Math.Exp(-Math.Pow(node * spacing - 10 * j, 2) / 18)));
            builder.Product(x, x, 1 / (spacing * spacing));
            builder.Product(x, next, -1 / (spacing * spacing));
        }

        for (var x = 0; x < values.Length && sparsity > 0; x++)
        {
            var bound = builder.Variable(sparsity);
            builder.In(Cone.Nonnegative(2)).Add(0, bound).Add(0, x, -1).Add(1, bound).Add(1, x);
        }

        foreach (var sign in new[] { -1, 1 })
        {
            builder.In(Cone.Semidefinite(count));
            foreach (var (a, b) in Lower(count))
            {
                builder.AddEntry(a, b, One, -sign * (gram[a, b] + (a == b ? 1 : 0)));
                for (var i = 0; i < nodes; i++)
                {
                    builder.AddEntry(a, b, i + a * nodes, sign * at[i, b]).AddEntry(a, b, i + b * nodes, sign * at[i, a]);
                }
            }

            if (sign < 0)
            {
                builder.SubtractGram(values.Select((_, x) => (x, x, 1.0)), [.. values.Select(value => -value)]);
            }

            builder.Relax(penalty);
        }

        return builder.Build();
    }

    /// <summary>Packing: P² = P split in two for each projector, with its trace fixed and the pairs kept apart.</summary>
    public static ConicProblem Packing(Matrix<double>[] at, int rank, double penalty)
    {
        var (order, builder) = (at[0].RowCount, new ProblemBuilder());
        var projectors = Array.ConvertAll(at, _ => builder.Symmetric(order));
        var square = Enumerable.Range(0, order * order).Select(k => (Row: k % order, Column: k / order)).ToList();
        foreach (var (p, point) in projectors.Zip(at))
        {
            builder.In(Cone.Zero(1)).Add(0, One, -rank);
            square.FindAll(entry => entry.Row == entry.Column).ForEach(entry => builder.Add(0, p[entry.Row, entry.Row]));
            AddTangent(builder, p, point, -1);
            builder.SubtractGram(square.Select((entry, k) => (k, p[entry.Row, entry.Column], 1.0)), (-point).ToColumnMajorArray())
                .Relax(penalty);
            AddTangent(builder, p, point, 1);
            builder.Relax(penalty);
        }

        var radius = builder.Variable(1);
        foreach (var (a, b) in Lower(at.Length).Where(pair => pair.Row != pair.Column))
        {
            var (unit, slack) = ((at[a] - at[b]) / (at[a] - at[b]).FrobeniusNorm(), builder.Variable(penalty));
            builder.In(Cone.Nonnegative(2)).Add(0, radius).Add(0, slack).Add(1, slack);
            foreach (var (i, j) in square)
            {
                builder.Add(0, projectors[a][i, j], unit[i, j]).Add(0, projectors[b][i, j], -unit[i, j]);
            }
        }

        return builder.Build();
    }

    /// <summary>Starts a factor with ±(the tangent of P² − P).</summary>
    private static void AddTangent(ProblemBuilder builder, int[,] p, Matrix<double> at, int sign)
    {
        var square = at * at;
        builder.In(Cone.Semidefinite(at.RowCount)).AddMatrix(p, -sign);
        foreach (var (i, j) in Lower(at.RowCount))
        {
            builder.AddEntry(i, j, One, -sign * square[i, j]);
            for (var k = 0; k < at.RowCount; k++)
            {
                builder.AddEntry(i, j, p[k, j], sign * at[i, k]).AddEntry(i, j, p[i, k], sign * at[k, j]);
            }
        }
    }
}
