using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;
using static DcCone.Tests.Algorithms.Values;

namespace DcCone.Tests.Algorithms;

/// <summary>
/// A seeded, smooth, nonconvex problem in a box, built around a feasible point. Each function stands twice: as an expression, and
/// in plain MathNet, which judges the results.
/// </summary>
internal sealed class PlantedProblem
{
    private const double Box = 3;

    private readonly Random random;
    private readonly List<(Constraint Constraint, Func<Vector<double>, Matrix<double>> Excess, bool IsEquality)> rules = [];

    public PlantedProblem(int seed, bool hasEquality, double objectiveScale = 1, double constraintScale = 1)
    {
        random = new(seed);
        X = Variable.Vector("x", random.Next(3, 7));
        Planted = Gaussian(X.Rows, 1, random).Column(0).Map(entry => Math.Clamp(entry, -2, 2));
        (var objective, Objective) = Scalar();
        for (var k = random.Next(1, 4); k > 0; k--)
        {
            var (expression, value) = Scalar();
            var (isEquality, level) = (hasEquality && k == 1, value(Planted));
            var bound = level + (isEquality ? 0 : random.NextDouble());
            var (left, right) = (constraintScale * expression, constraintScale * bound);
            rules.Add((isEquality ? left == right : left <= right, x => Grid(new[,] { { value(x) - bound } }), isEquality));
        }

        if (seed % 2 == 0)
        {
            AddMatrixInequality(constraintScale);
        }

        Problem = Problem.Minimize(objectiveScale * objective).SubjectTo(rules.Select(rule => rule.Constraint)).SubjectTo(X >= -Box, X <= Box);
    }

    public VectorVariable X { get; }

    public Vector<double> Planted { get; }

    public Problem Problem { get; }

    public Func<Vector<double>, double> Objective { get; }

    public double Violation(Vector<double> x) => rules
        .Select(rule =>
            rule.IsEquality ? Math.Abs(rule.Excess(x)[0, 0]) : rule.Excess(x).Evd(Symmetricity.Symmetric).EigenValues.Max(value => value.Real))
        .Append(x.InfinityNorm() - Box).Append(0).Max();

    /// <summary>The projected gradient of the Lagrangian by central differences, relative to the size of its terms.</summary>
    public double Stationarity(Solution solution)
    {
        var x = solution[X];
        List<Func<Vector<double>, double>> terms =
            [Objective, .. rules.Select(rule => (Func<Vector<double>, double>)(at => (solution.Dual(rule.Constraint) * rule.Excess(at)).Trace()))];
        var gradients = terms.ConvertAll(term => x.MapIndexed((j, _) =>
        {
            var step = x.MapIndexed((i, _) => i == j ? 1e-6 : 0);
            return (term(x + step) - term(x - step)) / 2e-6;
        }));
        var moved = (x - gradients.Aggregate((a, b) => a + b)).Map(entry => Math.Clamp(entry, -Box, Box));
        return (moved - x).InfinityNorm() / (1 + gradients.Max(gradient => gradient.InfinityNorm()));
    }

    private (Expression Expression, Func<Vector<double>, double> Value) Scalar()
    {
        var (q, a, b) = (Gaussian(X.Rows, X.Rows, random), Gaussian(X.Rows, 1, random).Column(0), Gaussian(X.Rows, 1, random).Column(0));
        return random.Next(4) switch
        {
            0 => ((X.T * q * X) + Dot(a, X), x => (x * q * x) + (a * x)),
            1 => ((Dot(a, X) * (Dot(b, X) + 1)) + X[0], x => (a * x * ((b * x) + 1)) + x[0]),
            2 => (Exp(Dot(a, X) / 3) - Sum(Power(q * X / 3, 4)), x => Math.Exp(a * x / 3) - (q * x / 3).PointwisePower(4).Sum()),
            _ => (Square(SumSquares(X - a) - 4) / 10 - Dot(b, X), x => (Math.Pow((x - a) * (x - a) - 4, 2) / 10) - (b * x)),
        };
    }

    private void AddMatrixInequality(double scale)
    {
        var (left, right, shift) = (Gaussian(3, X.Rows, random), Gaussian(3, X.Rows, random), Gaussian(3, 3, random));
        Matrix<double> Value(Vector<double> x) => (left * x).OuterProduct(right * x) + (right * x).OuterProduct(left * x);
        var (product, bound) = (left * X * (right * X).T, Value(Planted) + (0.3 * shift.TransposeAndMultiply(shift)));
        rules.Add((Nsd(scale * (product + product.T - bound)), x => Value(x) - bound, false));
    }
}
