using DcCone.Conic;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.OrTools.Tests;

/// <summary>Recomputes, with dense algebra, what a status promises.</summary>
internal static class SolutionAssertions
{
    private const double Tolerance = 1e-6;

    public static void ShouldSolve(this ConicSolution solution, ConicProblem problem)
    {
        solution.Status.Should().Be(SolveStatus.Optimal, solution.Message);
        var (a, p, q, b, x, z) = Parts(problem, solution);
        var slack = b - (a * x);
        var (primalSize, dualSize) = (1 + b.L2Norm() + slack.L2Norm(), 1 + q.L2Norm() + (p * x).L2Norm());
        (slack - Of(solution.Slack)).L2Norm().Should().BeLessThan(Tolerance * primalSize);
        problem.Cone.Distance(slack.ToArray()).Should().BeLessThan(Tolerance * primalSize);
        problem.Cone.Dual.Distance(solution.Dual).Should().BeLessThan(Tolerance * dualSize);
        ((p * x) + q + (z * a)).L2Norm().Should().BeLessThan(Tolerance * dualSize);
        (slack * z).Should().BeApproximately(0, Tolerance * (1 + Math.Abs(solution.Objective)));
        solution.Objective.Should().BeApproximately((x * p * x / 2) + (q * x) + problem.Constant, 1e-10 * dualSize * (1 + x.L2Norm()));
    }

    public static void ShouldProveInfeasible(this ConicSolution solution, ConicProblem problem)
    {
        solution.Status.Should().Be(SolveStatus.Infeasible, solution.Message);
        var (a, _, _, b, _, z) = Parts(problem, solution);
        solution.Objective.Should().Be(double.PositiveInfinity);
        (b * z).Should().BeApproximately(-1, 1e-9);
        ((z * a).L2Norm() + problem.Cone.Dual.Distance(solution.Dual)).Should().BeLessThan(Tolerance);
    }

    public static void ShouldProveUnbounded(this ConicSolution solution, ConicProblem problem)
    {
        solution.Status.Should().Be(SolveStatus.Unbounded, solution.Message);
        var (a, p, q, _, x, _) = Parts(problem, solution);
        solution.Objective.Should().Be(double.NegativeInfinity);
        (q * x).Should().BeApproximately(-1, 1e-9);
        ((p * x).L2Norm() + problem.Cone.Distance((-a * x).ToArray())).Should().BeLessThan(Tolerance);
    }

    public static void ShouldBeNear(this ReadOnlySpan<double> actual, ReadOnlySpan<double> expected, double tolerance) =>
        (Of(actual) - Of(expected)).InfinityNorm().Should().BeLessThanOrEqualTo(tolerance * Math.Max(1, Of(expected).InfinityNorm()));

    private static Vector<double> Of(ReadOnlySpan<double> values) => Vector<double>.Build.Dense(values.ToArray());

    private static Matrix<double> Of(CompressedMatrix matrix) =>
        Matrix<double>.Build.DenseOfIndexed(matrix.Rows, matrix.Columns, matrix.EnumerateEntries());

    private static (Matrix<double> A, Matrix<double> P, Vector<double> Q, Vector<double> B, Vector<double> X, Vector<double> Z) Parts(
        ConicProblem problem, ConicSolution solution)
    {
        var upper = Of(problem.Quadratic);
        var p = upper + upper.StrictlyUpperTriangle().Transpose();
        return (Of(problem.Matrix), p, Of(problem.Cost), Of(problem.Bounds), Of(solution.Primal), Of(solution.Dual));
    }
}
