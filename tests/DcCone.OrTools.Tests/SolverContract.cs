using DcCone.Cones;
using DcCone.Conic;
using DcCone.InteriorPoint;

namespace DcCone.OrTools.Tests;

public sealed class InteriorPointContract() : SolverContract(new InteriorPointSolver());

public sealed class OrToolsContract() : SolverContract(new OrToolsSolver());

/// <summary>What every solver must do. A new solver joins by deriving from this class.</summary>
public abstract class SolverContract(ConicSolver solver)
{
    private const int Seeds = 8;
    private const double Infinity = double.PositiveInfinity;

    public static TheoryData<Family> Families => [.. Enum.GetValues<Family>()];

    [Theory]
    [MemberData(nameof(Families))]
    public void It_finds_a_planted_solution_and_its_multipliers(Family family)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var planted = PlantedProblem.Solvable(family, seed);
            var solution = solver.Solve(planted.Problem);
            solution.ShouldSolve(planted.Problem);
            solution.Accuracy.Should().BeLessThanOrEqualTo(1e-8);
            solution.Objective.Should().BeApproximately(planted.Objective, 1e-6 * (1 + Math.Abs(planted.Objective)));
            solution.Primal.ShouldBeNear(planted.Primal, 1e-3);
            solution.Dual.ShouldBeNear(planted.Dual, 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void It_finds_the_value_of_a_degenerate_problem(Family family)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var planted = PlantedProblem.Solvable(family, seed, degenerate: true);
            var solution = solver.Solve(planted.Problem);
            solution.ShouldSolve(planted.Problem);
            solution.Objective.Should().BeApproximately(planted.Objective, 1e-6 * (1 + Math.Abs(planted.Objective)));
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void It_tells_infeasible_from_unbounded_and_proves_each(Family family)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var (infeasible, unbounded) = (PlantedProblem.Infeasible(family, seed), PlantedProblem.Unbounded(family, seed));
            solver.Solve(infeasible).ShouldProveInfeasible(infeasible);
            solver.Solve(unbounded).ShouldProveUnbounded(unbounded);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_workspace_follows_new_numbers_and_a_cold_solve_forgets_the_old(Family family)
    {
        var (problem, random) = (PlantedProblem.Solvable(family, 1).Problem, new Random(1));
        using var workspace = solver.CreateWorkspace(problem);
        foreach (var warm in new[] { true, true, true, false })
        {
            var scale = 1 + random.NextDouble();
            var quadratic = Array.ConvertAll(problem.Quadratic.Values.ToArray(), value => scale * value);
            var next = problem.With(Shaken(problem.Cost), Shaken(problem.Bounds), Shaken(problem.Matrix.Values), quadratic);
            var solution = workspace.Solve(next, new ConicOptions { WarmStart = warm });
            solution.ShouldSolve(next);
            solution.Primal.ShouldBeNear(solver.Solve(next).Primal, warm ? 1e-3 : 0);
        }

        double[] Shaken(ReadOnlySpan<double> values) => Array.ConvertAll(values.ToArray(), value => value * (1 + (0.001 * random.NextDouble())));
    }

    [Fact]
    public void A_workspace_refuses_another_structure_and_use_after_disposal()
    {
        var problem = PlantedProblem.Solvable(Family.Linear, 1).Problem;
        var workspace = solver.CreateWorkspace(problem);
        workspace.Invoking(w => w.Solve(PlantedProblem.Solvable(Family.Cones, 1).Problem)).Should().Throw<ArgumentException>();
        workspace.Solve(problem).ShouldSolve(problem);
        workspace.Dispose();
        workspace.Dispose();
        workspace.Invoking(w => w.Solve(problem)).Should().Throw<ObjectDisposedException>();
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void A_limit_is_a_status_and_does_not_outlast_its_solve(Family family)
    {
        var problem = PlantedProblem.Solvable(family, 2).Problem;
        using var workspace = solver.CreateWorkspace(problem);
        var stopped = workspace.Solve(problem, new ConicOptions { MaxIterations = 1 });
        stopped.Status.Should().Be(SolveStatus.IterationLimit);
        stopped.Iterations.Should().BeLessThanOrEqualTo(1);
        stopped.Primal.ToArray().Should().HaveCount(problem.Cost.Length).And.OnlyContain(value => double.IsFinite(value));
        workspace.Solve(problem, new ConicOptions { TimeLimit = TimeSpan.Zero }).Status.Should().Be(SolveStatus.TimeLimit);
        workspace.Solve(problem, null, new CancellationToken(canceled: true)).Status.Should().Be(SolveStatus.Cancelled);
        using var unused = new CancellationTokenSource();
        workspace.Solve(problem, new ConicOptions { TimeLimit = TimeSpan.MaxValue, WarmStart = true }, unused.Token).ShouldSolve(problem);
    }

    [Fact]
    public void A_bound_can_be_switched_off_and_made_contradictory()
    {
        var problem = Dense([1], new double[,] { { -1 }, { 1 } }, [-1, 5], Cone.Nonnegative(2));
        using var workspace = solver.CreateWorkspace(problem);
        var warm = new ConicOptions { WarmStart = true };
        foreach (var upper in new[] { 5, Infinity, 0, 2 })
        {
            var solution = workspace.Solve(problem.With(bounds: [-1, upper]), warm);
            if (upper == 0)
            {
                solution.ShouldProveInfeasible(problem.With(bounds: [-1, upper]));
                continue;
            }

            solution.Primal.ShouldBeNear([1], 1e-6);
            solution.Dual.ShouldBeNear([1, 0], 1e-6);
        }

        workspace.Solve(problem.With([-1], [-1, Infinity]), warm).Status.Should().Be(SolveStatus.Unbounded);
    }

    [Fact]
    public void Empty_pieces_and_the_smallest_cones_work()
    {
        solver.Solve(new ConicProblem([], CompressedMatrix.FromEntries(0, 0, []), [], Cone.Product(), constant: 7)).Objective.Should().Be(7);
        solver.Solve(Dense([1], new double[0, 1], [], Cone.Product())).Status.Should().Be(SolveStatus.Unbounded);
        solver.Solve(Dense([0], new double[1, 1], [0], Cone.Zero(1))).Status.Should().Be(SolveStatus.Optimal);
        solver.Solve(Dense([0], new double[1, 1], [1], Cone.Zero(1))).Status.Should().Be(SolveStatus.Infeasible);
        var cone = Cone.Product(Cone.Lorentz(0), Cone.Semidefinite(0), Cone.Lorentz(1), Cone.Semidefinite(1), Cone.RotatedLorentz(2));
        var problem = Dense([1, 1], new double[,] { { -1, 0 }, { 0, -2 }, { -1, 0 }, { 0, -1 } }, [-1, -6, -2, 0], cone);
        solver.Solve(problem).ShouldSolve(problem);
        solver.Solve(problem).Primal.ShouldBeNear([2, 3], 1e-6);
    }

    [Fact]
    public void The_scale_of_the_cost_and_of_a_disc_does_not_matter()
    {
        double[] scales = [1e-6, 1, 1e6];
        foreach (var (c, s, far) in scales.SelectMany(c => scales.SelectMany(s => new[] { (c, s, 1e9), (c, s, Infinity) })))
        {
            var rows = new double[,] { { 0, 0 }, { -1, 0 }, { 0, -1 }, { 1, 0 } };
            var solution = solver.Solve(Dense([c, c], rows, [s * Math.Sqrt(2), 0, 0, far], Cone.Product(Cone.Lorentz(3), Cone.Nonnegative(1))));
            solution.Status.Should().Be(SolveStatus.Optimal);
            solution.Primal.ToArray().Should().AllSatisfy(x => x.Should().BeApproximately(-s, 1e-5 * s, "c = {0} and x ≤ {1}", c, far));
        }
    }

    // Minimise t − c·x with x² ≤ 2t, or ½x² − c·x. Tangents near the origin leave both unbounded.
    [Theory]
    [InlineData(3)]
    [InlineData(1e3)]
    public void A_far_minimum_of_a_parabola_is_not_taken_for_a_ray(double c)
    {
        var cone = Dense([1, -c], new double[,] { { -1, 0 }, { 0, 0 }, { 0, -1 } }, [0, 1, 0], Cone.RotatedLorentz(3));
        solver.Solve(cone).Objective.Should().BeApproximately(-c * c / 2, 1e-6 * c * c);
        var one = CompressedMatrix.FromEntries(1, 1, [(0, 0, 1)]);
        var square = new ConicProblem([-c], CompressedMatrix.FromEntries(0, 1, []), [], Cone.Product(), one);
        solver.Solve(square).Primal.ShouldBeNear([c], 1e-6);
    }

    [Fact]
    public void Threads_that_share_the_solver_get_the_serial_results()
    {
        var problems = Enumerable.Range(0, 8).Select(seed => PlantedProblem.Solvable(Family.QuadraticWithCones, seed).Problem).ToList();
        problems.AsParallel().AsOrdered().Select(problem => solver.Solve(problem).Objective)
            .Should().Equal(problems.Select(problem => solver.Solve(problem).Objective));
    }

    internal static ConicProblem Dense(double[] cost, double[,] rows, double[] bounds, Cone cone)
    {
        var entries = rows.Cast<double>().Select((value, k) => (k / cost.Length, k % cost.Length, Value: value)).Where(entry => entry.Value != 0);
        return new ConicProblem(cost, CompressedMatrix.FromEntries(bounds.Length, cost.Length, entries), bounds, cone);
    }
}
