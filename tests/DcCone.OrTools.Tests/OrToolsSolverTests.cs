using DcCone.Cones;
using DcCone.Conic;

namespace DcCone.OrTools.Tests;

public class OrToolsSolverTests
{
    private static readonly OrToolsSolver Glop = new();
    private static readonly OrToolsSolver Pdlp = new() { Engine = OrToolsEngine.Pdlp };

    [Theory]
    [MemberData(nameof(SolverContract.Families), MemberType = typeof(SolverContract))]
    public void A_warm_solve_after_a_small_change_takes_far_fewer_pivots(Family family)
    {
        var (warm, cold, options) = (0, 0, new ConicOptions { WarmStart = true });
        for (var seed = 0; seed < 5; seed++)
        {
            var problem = PlantedProblem.Solvable(family, seed).Problem;
            var next = problem.With(matrixValues: [.. problem.Matrix.Values.ToArray().Select((value, k) => value + (1e-4 * Math.Sin(k)))]);
            using var workspace = Glop.CreateWorkspace(problem);
            workspace.Solve(problem, options);
            var solution = workspace.Solve(next, options);
            solution.ShouldSolve(next);
            (warm, cold) = (warm + solution.Iterations, cold + Glop.Solve(next).Iterations);
        }

        warm.Should().BeLessThan(cold / 2);
    }

    [Theory]
    [MemberData(nameof(SolverContract.Families), MemberType = typeof(SolverContract))]
    public void A_tight_tolerance_gives_the_point_and_not_only_the_value(Family family)
    {
        for (var seed = 0; seed < 5; seed++)
        {
            var planted = PlantedProblem.Solvable(family, seed);
            var solution = Glop.Solve(planted.Problem, new ConicOptions { Tolerance = 1e-11 });
            solution.Status.Should().Be(SolveStatus.Optimal);
            solution.Primal.ShouldBeNear(planted.Primal, 1e-8);
            solution.Dual.ShouldBeNear(planted.Dual, 1e-8);
        }
    }

    [Fact]
    public void A_tolerance_below_rounding_ends_as_inaccurate()
    {
        var solution = Glop.Solve(PlantedProblem.Solvable(Family.Cones, 0).Problem, new ConicOptions { Tolerance = 1e-20 });
        solution.Status.Should().Be(SolveStatus.Inaccurate);
        solution.Accuracy.Should().BeInRange(1e-20, 1e-11);
    }

    [Fact]
    public void A_ball_in_a_hundred_dimensions_is_met_exactly()
    {
        double[] cost = [.. Enumerable.Range(1, 100).Select(k => Math.Sin(k))];
        var rows = CompressedMatrix.FromEntries(101, 100, Enumerable.Range(0, 100).Select(k => (k + 1, k, -1.0)));
        var solution = Glop.Solve(new ConicProblem(cost, rows, [1, .. new double[100]], Cone.Lorentz(101)));
        var length = Math.Sqrt(cost.Sum(value => value * value));
        solution.Dual.ShouldBeNear([length, .. cost], 1e-8);
        solution.Primal.ShouldBeNear([.. cost.Select(value => -value / length)], 1e-7);
    }

    // With these seeds the set of solutions has a ray on a cone's boundary, along which every relaxation is unbounded.
    [Theory]
    [InlineData(52)]
    [InlineData(165)]
    public void An_unbounded_set_of_solutions_is_not_chased(int seed)
    {
        var planted = PlantedProblem.Solvable(Family.Cones, seed, degenerate: true);
        Glop.Solve(planted.Problem).ShouldSolve(planted.Problem);
    }

    [Fact]
    public void The_quadratic_may_change_its_rank_between_solves()
    {
        var box = SolverContract.Dense([-1, -2], new double[,] { { 1, 0 }, { 0, 1 }, { -1, 0 } }, [5, 5, 0], Cone.Nonnegative(3));
        var pattern = CompressedMatrix.FromEntries(2, 2, [(0, 0, 0), (0, 1, 0), (1, 1, 0)]);
        var problem = new ConicProblem(box.Cost, box.Matrix, box.Bounds, box.Cone, pattern);
        using var workspace = Glop.CreateWorkspace(problem);
        (double[] Quadratic, double[] Minimum)[] steps = [([0, 0, 0], [5, 5]), ([1, 0, 1], [1, 2]), ([1, 1, 1], [0, 2]), ([0, 0, 0], [5, 5])];
        foreach (var (quadratic, minimum) in steps)
        {
            workspace.Solve(problem.With(quadraticValues: quadratic), new ConicOptions { WarmStart = true }).Primal.ShouldBeNear(minimum, 1e-8);
        }

        workspace.Invoking(w => w.Solve(problem.With(quadraticValues: [1, 2, 1]))).Should().Throw<ArgumentException>().WithMessage("*semidefinite*");
    }

    [Fact]
    public void Pdlp_solves_linear_programs_and_hands_cuts_to_Glop()
    {
        var (linear, curved) = (PlantedProblem.Solvable(Family.Linear, 0).Problem, PlantedProblem.Solvable(Family.Cones, 0).Problem);
        Pdlp.Solve(linear).ShouldSolve(linear);
        Pdlp.Solve(linear).Iterations.Should().BeGreaterThan(Glop.Solve(linear).Iterations);
        Pdlp.Solve(linear, new ConicOptions { MaxIterations = 5 }).Status.Should().Be(SolveStatus.IterationLimit);
        Pdlp.Solve(curved).ShouldSolve(curved);
        var (infeasible, unbounded) = (PlantedProblem.Infeasible(Family.Linear, 0), PlantedProblem.Unbounded(Family.Linear, 0));
        Pdlp.Solve(infeasible).ShouldProveInfeasible(infeasible);
        Pdlp.Solve(unbounded).ShouldProveUnbounded(unbounded);
    }

    [Fact]
    public void A_cone_that_it_lacks_is_refused_by_name()
    {
        foreach (var cone in new Cone[] { Cone.Semidefinite(2), Cone.Exponential(), Cone.Power(0.5) })
        {
            Glop.Invoking(solver => solver.Solve(SolverContract.Dense([1], new double[3, 1], [1, 1, 1], cone)))
                .Should().Throw<NotSupportedException>().WithMessage($"*{cone}*built-in*");
        }
    }

    [Fact]
    public void An_unknown_engine_throws() =>
        FluentActions.Invoking(() => new OrToolsSolver { Engine = (OrToolsEngine)7 }).Should().Throw<ArgumentOutOfRangeException>();
}
