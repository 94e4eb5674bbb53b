using DcCone.Cones;
using DcCone.Conic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Tests.InteriorPoint;

/// <summary>
/// A small problem over random cones, built around a solution, a proof of infeasibility or an improving ray. Its first factor is
/// semidefinite and may hold a Gram term.
/// </summary>
internal sealed class RandomProblem
{
    private readonly Random random;
    private readonly ProductCone cone;
    private readonly SemidefiniteCone first;
    private readonly Matrix<double> matrix;
    private readonly Matrix<double> quadratic;
    private readonly Matrix<double> argument;
    private readonly Vector<double> offset;
    private readonly Vector<double> bounds;
    private readonly Vector<double> cost;
    private readonly double optimum;

    public RandomProblem(int seed, SolveStatus status, bool withGram)
    {
        random = new Random(seed);
        first = Cone.Semidefinite(random.Next(1, 5));
        cone = Cone.Product(Enumerable.Range(0, random.Next(1, 6)).Select(_ => NextCone()).Prepend(first));
        var (n, height) = (random.Next(2, 12), withGram ? random.Next(1, 5) : 0);
        var (x, ray, difference, centre) = (Gaussian(n), Gaussian(n).Normalize(2), Gaussian(cone.Dimension), Of(cone.InteriorPoint()));
        var s = Of(cone.Project(difference.ToArray()));
        var z = s - difference + (status == SolveStatus.Infeasible ? 0.1 : 0) * centre;

        // Along an improving ray, P and the Gram term vanish and the rows move into the cone.
        var across = Matrix<double>.Build.DenseIdentity(n) - (status == SolveStatus.Unbounded ? 1 : 0) * ray.OuterProduct(ray);
        var root = Sparse(random.Next(2) * random.Next(n), n) * across;
        (quadratic, argument, offset) =
            (root.TransposeThisAndMultiply(root), Sparse(height * first.Order, n) * across, Gaussian(height * first.Order));
        matrix = Sparse(cone.Dimension, n) * across - (status == SolveStatus.Unbounded ? 1 : 0) * (s + 0.1 * centre).OuterProduct(ray);
        var y = argument * x + offset;
        var derivative = Matrix<double>.Build.DenseOfColumnVectors(argument.EnumerateColumns().Select(column => 2 * Product(column, y)));
        if (status == SolveStatus.Infeasible)
        {
            matrix -= z.OuterProduct(z * (matrix + derivative)) / (z * z);
            matrix.CoerceZero(1e-13);
        }

        bounds = matrix * x + Product(y, y) + s;
        cost = -quadratic * x - (status == SolveStatus.Infeasible ? centre : z) * (matrix + derivative);
        bounds += status == SolveStatus.Infeasible ? -z * (1 + s * z) / (z * z) : (status == SolveStatus.Unbounded ? 1 : 0) * centre;
        cost -= (status == SolveStatus.Unbounded ? 1 + cost * ray : 0) * ray;
        optimum = x * quadratic * x / 2 + cost * x;
    }

    /// <summary>
    /// The problem with its variables, factors and objective scaled by up to this many powers of ten, and its planted value.
    /// </summary>
    public (ConicProblem Problem, double Optimum) Scaled(double digits)
    {
        var columns = Matrix<double>.Build.DenseOfDiagonalVector(cost.Map(_ => NextScale(), Zeros.Include));
        var rows = Of([.. cone.Factors.SelectMany(factor => Enumerable.Repeat(NextScale(), factor.Dimension))]);
        var (price, root) = (NextScale(), Math.Sqrt(rows[0]));
        var problem = new ConicProblem(
            (price * cost * columns).ToArray(),
            CompressedMatrix.FromMatrix(Matrix<double>.Build.DenseOfDiagonalVector(rows) * matrix * columns),
            bounds.PointwiseMultiply(rows).ToArray(),
            cone,
            CompressedMatrix.FromMatrix((price * columns * quadratic * columns).UpperTriangle()),
            smoothTerms: offset.Count == 0 ? [] : [SmoothTerm.Gram(
                0, CompressedMatrix.FromMatrix(root * argument * columns), (root * offset).ToArray())]);
        return (problem, price * optimum);

        double NextScale() => Math.Pow(10, digits * (2 * random.NextDouble() - 1));
    }

    private static Vector<double> Of(double[] values) => Vector<double>.Build.Dense(values);

    private Cone NextCone() => random.Next(9) switch
    {
        0 => Cone.Zero(random.Next(3)),
        1 or 2 => Cone.Nonnegative(random.Next(8)),
        3 => Cone.Lorentz(random.Next(1, 10)),
        4 => Cone.RotatedLorentz(random.Next(2, 10)),
        5 => Cone.Semidefinite(random.Next(6)),
        6 => Cone.Exponential(),
        7 => Cone.Power(0.05 + 0.9 * random.NextDouble()),
        _ => random.Next(2) == 0 ? Cone.Exponential().Dual : Cone.Power(0.3).Dual,
    };

    private Vector<double> Gaussian(int length) => Vector<double>.Build.Dense(length, _ => Normal.Sample(random, 0, 1));

    private Matrix<double> Sparse(int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, (_, _) => random.NextDouble() < 0.6 ? Normal.Sample(random, 0, 1) : 0);

    /// <summary>The symmetric part of UᵀV in the first factor's rows.</summary>
    private Vector<double> Product(Vector<double> u, Vector<double> v)
    {
        var height = u.Count / first.Order;
        var product = Matrix<double>.Build.Dense(first.Order, first.Order, (a, b) =>
            Enumerable.Range(0, height).Sum(r => u[r + a * height] * v[r + b * height]));
        return Of([.. first.Pack(product), .. new double[cone.Dimension - first.Dimension]]);
    }
}
