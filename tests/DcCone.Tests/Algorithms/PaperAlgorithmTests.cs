using DcCone.Cones;
using DcCone.Conic;
using DcCone.InteriorPoint;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;
using static DcCone.Tests.Algorithms.Values;

namespace DcCone.Tests.Algorithms;

public class PaperAlgorithmTests
{
    private static readonly PenaltyDca ExampleSettings = new() { Growth = 2, MaxPenalty = 1024, Tolerance = 1e-12 };

    private readonly ScalarVariable x = Variable.Scalar("x");
    private readonly Constraint gap;
    private readonly Problem example;

    public PaperAlgorithmTests()
    {
        gap = Square(x) - Power(x, 4) <= 0;
        example = Problem.Minimize(Square(x - 0.5)).SubjectTo(gap);
    }

    [Fact]
    public void Dca_gives_the_closed_form_iterates()
    {
        var solution = Solve(2, new Dca { Tolerance = 1e-9 });
        var iterates = Iterates(solution);
        iterates.Take(5).ShouldBeNear([1.577794898, 1.289119080, 1.110839707, 1.024595277, 1.001629711], 1e-6);
        solution.ShouldBeCriticalAt(0.25);

        // The interval's end is 2z³ − 2z²·√(z² − ¾). The paper prints 2z for 2z², which at z = 2 gives 8.79.
        iterates[0].Should().BeApproximately(16 - (8 * Math.Sqrt(3.25)), 1e-6);
    }

    [Fact]
    public void Dca_stays_at_a_critical_point()
    {
        var solution = Solve(-1, new Dca());
        Column(solution[x], solution.Dual(gap)[0, 0]).ShouldBeNear([-1, 1.5], 1e-6);
    }

    [Fact]
    public void Dca_refuses_an_infeasible_start() => FluentActions.Invoking(() => Solve(0.5, new Dca())).Should().Throw<ArgumentException>()
        .WithMessage("DCA needs a feasible start*Square(x) - Power(x, 4) <= 0*0.188*");

    [Fact]
    public void Penalty_dca_gives_the_closed_form_iterates()
    {
        var solution = Solve(-1, ExampleSettings);
        Iterates(solution).Take(5).ShouldBeNear([-0.75, -0.395833333, 0.000766782, 0.055555556, 0.029734528], 1e-6);
        solution[x].Should().BeApproximately(0.000974661, 1e-6);
        solution.History[^1].Penalty.Should().Be(512);
    }

    [Fact]
    public void A_penalty_above_the_multiplier_stays_at_the_start() =>
        Solve(-1, ExampleSettings with { InitialPenalty = 1.6 })[x].Should().BeApproximately(-1, 1e-6);

    [Fact]
    public void With_a_slack_tolerance_of_zero_the_penalty_rises_only_for_slack() =>
        Solve(2, new PenaltyDca { SlackTolerance = 0, InitialPenalty = 5 }).History.Should().HaveCountGreaterThan(4)
            .And.OnlyContain(record => record.Penalty == 5);

    [Fact]
    public void The_first_iterations_can_leave_the_penalty_alone() =>
        Solve(-1, ExampleSettings with { FixedPenaltyIterations = 3 }).History.Take(6).Select(record => record.Penalty).Should()
            .Equal(1, 1, 1, 1, 2, 4);

    // For one scalar constraint, the distance to the cone is the slack.
    [Fact]
    public void The_distance_penalty_agrees_with_the_slack_penalty_on_a_scalar() =>
        Iterates(Solve(-1, ExampleSettings with { PenalizeDistance = true })).Take(2).ShouldBeNear([-0.75, -0.395833333], 1e-6);

    // Each step solves x³ = vₙ = xₙ. With the printed v₀, the second iterate would repeat the first.
    [Fact]
    public void The_distance_penalty_takes_a_new_subgradient_at_each_iterate()
    {
        var problem = Problem.Minimize((Power(x, 4) / 4) - (Square(x) / 2)).SubjectTo(Square(x) >= 0.25);
        var solution = problem.Solve(
            From(x, 8) with { Algorithm = new PenaltyDca { PenalizeDistance = true, InitialPenalty = 0.01 }, KeepIterates = true });
        Iterates(solution)[1].Should().BeApproximately(Math.Cbrt(Iterates(solution)[0]), 1e-5).And.BeLessThan(1.3);
    }

    [Fact]
    public void Primal_dual_raises_the_penalty_only_after_the_run_has_settled()
    {
        var history = Solve(-1, new PrimalDualDca { Growth = 2, Tolerance = 1e-8 }).History;
        var rises = Enumerable.Range(2, history.Count - 2)
            .Where(n => history[n].Penalty > history[n - 1].Penalty && history[n - 1].Penalty == history[n - 2].Penalty).ToList();
        rises.Should().HaveCount(9).And.OnlyContain(n => Math.Abs(history[n - 1].PenalizedObjective - history[n - 2].PenalizedObjective) <= 1e-8);
    }

    // Here xₙ₊₁ = (1 + μ)xₙ / (2 + μ), so each change is a known geometric sequence.
    [Theory]
    [InlineData(StoppingRule.Objective, 0, 6)]
    [InlineData(StoppingRule.Step, 0, 10)]
    [InlineData(StoppingRule.SubproblemValue, 0, 5)]
    [InlineData(StoppingRule.Objective | StoppingRule.Step, 0, 10)]
    [InlineData(StoppingRule.Step, 2, 21)]
    public void Each_stopping_rule_watches_its_own_quantity(StoppingRule rule, double strongConvexity, int iterations)
    {
        var problem = Problem.Minimize(Square(x) - (0.5 * Power(Abs(x), 2)));
        var algorithm = new Dca { StoppingRule = rule, StrongConvexity = strongConvexity, Tolerance = 1e-3 };
        problem.Solve(From(x, 1) with { Algorithm = algorithm }).Iterations.Should().Be(iterations);
    }

    // The step minimises tr(TS) + ‖v‖² with diag(1 − v₁, 1 − v₂) ⪯ S and S ⪰ 0, which for T = diag(1, ½) gives v = (½, ¼).
    [Fact]
    public void The_penalty_can_be_a_matrix_inside_the_dual_cone()
    {
        var v = Variable.Vector("v", 2);
        var above = Psd(Block([[Abs(v[0]) - 1, 0], [0, Abs(v[1]) - 1]]));
        Solution Run(double[,] penalty) => Problem.Minimize(SumSquares(v)).SubjectTo(above).Solve(From(v, 2, 2) with
        {
            Algorithm = new PenaltyDca { InitialPenalties = new Dictionary<Constraint, Matrix<double>> { [above] = Grid(penalty) } },
            KeepIterates = true,
        });

        Run(new[,] { { 1, 0 }, { 0, 0.5 } }).History[0].Point![v].ShouldBeNear([0.5, 0.25], 1e-6);
        FluentActions.Invoking(() => Run(new double[,] { { 1, 1 }, { 1, 1 } })).Should().Throw<ArgumentException>()
            .WithMessage("*strictly inside*");
    }

    [Fact]
    public void A_run_frozen_by_its_penalty_is_not_called_critical()
    {
        var v = Variable.Vector("v", 2);
        var problem = Problem.Minimize(SumSquares(v - Column(0.6, 0.8))).SubjectTo(SumSquares(v) == 4);
        var frozen = problem.Solve(From(v, 2, 0) with { Algorithm = new PenaltyDca { InitialPenalty = 1e6, Tolerance = 1e-4 } });
        frozen.Status.Should().Be(SolveStatus.Inaccurate);
        frozen.Message.Should().Contain("froze");
        problem.Solve(From(v, 2, 0) with { Algorithm = new PrimalDualDca { Tolerance = 1e-8 } }).ShouldBeCriticalAt(1);
    }

    [Fact]
    public void Dca_stays_feasible_and_never_rises_on_random_problems()
    {
        for (var seed = 0; seed < 25; seed++)
        {
            var planted = new PlantedProblem(seed, hasEquality: false);
            var options = new SolveOptions
            {
                Start = new() { [planted.X] = planted.Planted },
                Algorithm = new Dca(),
                KeepIterates =
                true,
                MaxIterations = 12
            };
            var points = planted.Problem.Solve(options).History.Select(record => record.Point![planted.X]).Prepend(planted.Planted).ToList();
            points.Should().HaveCountGreaterThan(1).And.OnlyContain(point => planted.Violation(point) <= 1e-6, $"seed {seed}");
            points.Zip(points.Skip(1), (a, b) => (planted.Objective(b) - planted.Objective(a)) / (1 + Math.Abs(planted.Objective(a))))
                .Should().OnlyContain(rise => rise <= 1e-7, $"seed {seed}");
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_penalty_function_never_rises_while_the_penalty_is_fixed(bool penalizeDistance)
    {
        for (var seed = 0; seed < 20; seed++)
        {
            var algorithm = new PenaltyDca { FixedPenaltyIterations = 5, PenalizeDistance = penalizeDistance };
            var history = new PlantedProblem(seed, hasEquality: true)
                .Problem.Solve(new() { Seed = seed, Algorithm = algorithm, MaxIterations = 12 }).History;
            history.Zip(history.Skip(1)).Where(pair => pair.First.Penalty == pair.Second.Penalty)
                .Select(pair => (pair.Second.PenalizedObjective - pair.First.PenalizedObjective) / (1 + Math.Abs(pair.First.PenalizedObjective)))
                .Should().NotBeEmpty().And.OnlyContain(rise => rise <= 1e-7, $"seed {seed}");
        }
    }

    [Fact]
    public void The_lifted_subproblem_has_the_same_optimum()
    {
        for (var seed = 0; seed < 8; seed++)
        {
            var (random, frame) = (new Random(seed), Variable.Matrix("X", 6, 2));
            var problem = Problem.Minimize(Trace(frame.T * Gaussian(6, 6, random) * frame) + (0.3 * Norm1(frame)))
                .SubjectTo(frame.T * frame == Identity(2));
            var algorithm = new PenaltyDca { InitialPenalty = Math.Pow(10, seed % 4), StrongConvexity = 0.1 };
            var options = new SolveOptions { Start = new() { [frame] = Gaussian(6, 2, random) }, Algorithm = algorithm, MaxIterations = 1 };
            var (direct, lifted) =
                (problem.Solve(options).History[0], problem.Solve(options with { Solver = new WithoutSmoothTerms() }).History[0]);
            lifted.PenalizedObjective.Should()
                .BeApproximately(direct.PenalizedObjective, 1e-4 * (1 + Math.Abs(direct.PenalizedObjective)), $"seed {seed}");
        }
    }

    private Solution Solve(double start, Algorithm algorithm) => example.Solve(From(x, start) with { Algorithm = algorithm, KeepIterates = true });

    private List<double> Iterates(Solution solution) => [.. solution.History.Select(record => record.Point![x])];

    /// <summary>The built-in solver, declaring neither smooth terms nor a quadratic objective.</summary>
    private sealed class WithoutSmoothTerms : ConicSolver
    {
        public override string Name => "lifted";

        public override bool Supports(Cone cone) => true;

        protected override ConicWorkspace Analyze(ConicProblem problem) => new InteriorPointSolver().CreateWorkspace(problem);
    }
}
