using DcCone.Cones;
using DcCone.Conic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Tests.InteriorPoint.Optimality;
using static DcCone.Tests.InteriorPoint.PenaltySubproblems;
using static DcCone.Tests.InteriorPoint.ProblemBuilder;

namespace DcCone.Tests.InteriorPoint;

public sealed class SmoothTermTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.2, 1)]
    [InlineData(0.2, 100)]
    public void Modes_have_the_optimum_of_their_lifted_form(double sparsity, double penalty)
    {
        var problem = Modes(Orthonormal(24, 3, 1), sparsity, penalty);
        problem.ShouldHaveOptimum(Solver.Solve(GramLift.Lift(problem)).Objective);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(10)]
    public void Packing_has_the_optimum_of_its_lifted_form(double penalty)
    {
        var problem = Packing(Projectors(6, 2, 5), 2, penalty);
        problem.ShouldHaveOptimum(Solver.Solve(GramLift.Lift(problem)).Objective);
    }

    // At an orthonormal X the two halves leave ΔᵀΔ ⪯ S₁ + S₂, so the gain over staying put falls as 1/penalty.
    [Fact]
    public void A_huge_penalty_on_a_split_equality_is_still_solved_accurately()
    {
        var at = Orthonormal(32, 5, 2);
        var values = new[] { 1e4, 1e5, 1e6 }.Select(penalty =>
        {
            var solution = Solver.Solve(Modes(at, 0.2, penalty));
            solution.ShouldSolve(Modes(at, 0.2, penalty));
            return solution.Objective;
        }).ToList();
        ((values[1] - values[0]) / (values[2] - values[1])).Should().BeApproximately(10, 0.1);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e4)]
    public void A_feasible_point_of_a_homogeneous_looking_problem_is_no_ray(double slope)
    {
        var builder = new ProblemBuilder();
        var (x, t) = (builder.Variable(-slope), builder.Variable(1));
        builder.In(Cone.Semidefinite(1)).Add(0, t).SubtractGram([(0, x, 1)], [0]).Build().ShouldHaveOptimum(-slope * slope / 4);
    }

    [Fact]
    public void An_objective_that_falls_only_along_a_parabola_is_unbounded()
    {
        var builder = new ProblemBuilder();
        var (x, t) = (builder.Variable(-1), builder.Variable());
        Solver.Solve(builder.In(Cone.Semidefinite(1)).Add(0, t).SubtractGram([(0, x, 1)], [0]).Build())
            .Status.Should().Be(SolveStatus.Unbounded);
    }

    // With the cost −z·f′(a), the point a is optimal under Σf(x) ≤ Σf(a), with the multiplier z.
    [Theory]
    [InlineData("quartic")]
    [InlineData("exp")]
    [InlineData("log")]
    [InlineData("entropy")]
    [InlineData("hyperbola")]
    public void A_map_reaches_a_planted_point_with_or_without_its_Hessian(string name)
    {
        var random = new Random(1);
        for (var trial = 0; trial < 20; trial++)
        {
            var (map, builder, multiplier) =
                (SeparableMap.Named(name, 3, trial % 2 == 0), new ProblemBuilder(), Math.Exp(Normal.Sample(random, 0, 1)));
            var point =
                Vector<double>.Build.Dense(3, _ => name is "log" or "entropy" ? LogNormal.Sample(random, 0, 2) : Normal.Sample(random, 0, 3));
            var cost = -map.Adjoint(point, Vector<double>.Build.Dense(1, multiplier));
            builder.In(Cone.Nonnegative(1)).Add(0, One, map.Value(point)[0]).SubtractMap(map, [.. cost.Select(builder.Variable)]);
            builder.Build().ShouldHaveOptimum(cost * point).Dual[0].Should().BeApproximately(multiplier, 1e-4 * multiplier);
        }
    }

    [Fact]
    public void A_map_that_cannot_be_satisfied_is_infeasible()
    {
        var builder = new ProblemBuilder();
        builder.In(Cone.Nonnegative(1)).Add(0, One, 0.5).SubtractMap(SeparableMap.Named("hyperbola", 1, true), builder.Variable(1));
        Solver.Solve(builder.Build()).Status.Should().Be(SolveStatus.Infeasible);
    }

    [Fact]
    public void A_map_that_is_nowhere_finite_is_named()
    {
        var solution = Solver.Solve(Under(new SeparableMap("broken", 1, _ => double.NaN, _ => 1, null)));
        solution.Status.Should().Be(SolveStatus.NumericalFailure);
        solution.Message.Should().Contain("map 'broken'");
    }

    [Fact]
    public void A_map_that_is_not_finite_at_the_optimum_is_named()
    {
        var solution = Solver.Solve(Under(new SeparableMap("cut off", 1, x => x < -0.5 ? double.NaN : x * x, x => 2 * x, _ => 2)));
        solution.Status.Should().Be(SolveStatus.NumericalFailure);
        solution.Message.Should().Contain("map 'cut off'");
    }

    [Fact]
    public void A_maps_own_exception_passes_through_even_if_it_is_a_cancellation()
    {
        var (thrown, calls) = (new OperationCanceledException("mine"), 0);
        var problem = Under(new SeparableMap("throwing", 1, x => ++calls > 5 ? throw thrown : x * x, x => 2 * x, _ => 2));
        Solver.Invoking(solver => solver.Solve(problem)).Should().Throw<OperationCanceledException>().Which.Should().BeSameAs(thrown);
    }

    [Fact]
    public void A_cancellation_in_the_middle_keeps_the_best_point()
    {
        using var source = new CancellationTokenSource();
        var calls = 0;
        var solution = Solver.Solve(Under(new SeparableMap("square", 1, x => x * x, x => 2 * x, CancelOnFifthCall)), null, source.Token);
        solution.Status.Should().Be(SolveStatus.Cancelled);
        solution.Iterations.Should().BeInRange(1, 3);
        solution.Objective.Should().Be(solution.Primal[0]).And.BeNegative();

        double CancelOnFifthCall(double x)
        {
            if (++calls == 5)
            {
                source.Cancel();
            }

            return 2;
        }
    }

    /// <summary>min x with f(x) ≤ 1.</summary>
    private static ConicProblem Under(ConeMap map)
    {
        var builder = new ProblemBuilder();
        return builder.In(Cone.Nonnegative(1)).Add(0, One).SubtractMap(map, builder.Variable(1)).Build();
    }

    /// <summary>Σ f(xᵢ).</summary>
    private sealed class SeparableMap(
        string name, int inputs, Func<double, double> value, Func<double, double> slope, Func<double, double>? bend)
        : ConeMap(name, inputs, Cone.Nonnegative(1))
    {
        public static SeparableMap Named(string name, int inputs, bool withHessian) => name switch
        {
            "quartic" => new(name, inputs, x => Math.Pow(x, 4), x => 4 * x * x * x, withHessian ? x => 12 * x * x : null),
            "exp" => new(name, inputs, Math.Exp, Math.Exp, withHessian ? Math.Exp : null),
            "log" => new(name, inputs, x => -Math.Log(x), x => -1 / x, withHessian ? x => 1 / (x * x) : null),
            "entropy" => new(name, inputs, x => x * Math.Log(x), x => 1 + Math.Log(x), withHessian ? x => 1 / x : null),
            _ => new(name, inputs, x => double.Hypot(1, x), x => x / double.Hypot(1, x), withHessian ? x => Math.Pow(1 + x * x, -1.5) : null),
        };

        public override Vector<double> Value(Vector<double> x) => Vector<double>.Build.Dense(1, x.Sum(value));

        public override Vector<double> Derivative(Vector<double> x, Vector<double> direction) =>
            Vector<double>.Build.Dense(1, x.Map(slope, Zeros.Include) * direction);

        public override Matrix<double>? Hessian(Vector<double> x, Vector<double> dual) =>
            bend is null ? null : Matrix<double>.Build.DenseOfDiagonalVector(dual[0] * x.Map(bend, Zeros.Include));
    }
}
