using DcCone.Conic;
using DcCone.InteriorPoint;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.OrTools.Tests;

/// <summary>Every DC algorithm on top of each solver.</summary>
public class ModelTests
{
    private static readonly Dictionary<string, Algorithm> Algorithms = new()
    {
        ["adaptive"] = new AdaptiveDca(),
        ["dca"] = new Dca(),
        ["penalty"] = new PenaltyDca(),
        ["primal-dual"] = new PrimalDualDca(),
    };

    public static IEnumerable<object[]> Combinations => Algorithms.Keys.SelectMany(name => new object[][] { [name, false], [name, true] });

    // The highest point of the disc ‖x‖ ≤ 2 outside the disc of radius 1.5 around (0, 2) is where the two circles meet.
    [Theory]
    [MemberData(nameof(Combinations))]
    public void A_problem_with_a_Lorentz_constraint_ends_at_its_critical_point(string algorithm, bool usesOrTools)
    {
        var x = Variable.Vector("x", 2);
        var problem = Problem.Maximize(x[1]).SubjectTo(Lorentz(2, x), Norm2(x - new[] { 0.0, 2 }) >= 1.5);
        var solution = problem.Solve(Options(algorithm, usesOrTools, new Assignment { [x] = Vector<double>.Build.Dense([1.5, 0]) }));
        solution.Status.Should().Be(SolveStatus.Critical, solution.Message);
        solution.IsFeasible.Should().BeTrue();
        solution.Objective.Should().BeApproximately(1.4375, 1e-4);
        solution[x].L2Norm().Should().BeApproximately(2, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Combinations))]
    public void A_quadratic_objective_outside_a_disc_ends_at_the_nearest_point(string algorithm, bool usesOrTools)
    {
        var x = Variable.Vector("x", 2);
        var problem = Problem.Minimize(SumSquares(x - new[] { 0.6, 0.8 })).SubjectTo(SumSquares(x) >= 4);
        var solution = problem.Solve(Options(algorithm, usesOrTools, new Assignment { [x] = Vector<double>.Build.Dense([3, 0]) }));
        solution.Status.Should().Be(SolveStatus.Critical, solution.Message);
        solution.Objective.Should().BeApproximately(1, 1e-3);
    }

    [Fact]
    public void A_cone_that_the_solver_lacks_is_refused_before_solving_by_the_constraints_name()
    {
        var (matrix, x) = (Variable.Symmetric("M", 2), Variable.Scalar("x"));
        var solved = 0;
        var options = new SolveOptions { Solver = new OrToolsSolver(), OnSubproblem = _ => solved++ };
        foreach (var constraint in new[] { Psd(matrix), Exp(x) <= 3 })
        {
            Problem.Minimize(Trace(matrix) - x).SubjectTo(Square(x) >= 1, constraint.Named("needs more")).Invoking(problem => problem.Solve(options))
                .Should().Throw<NotSupportedException>().WithMessage("*needs more*built-in*");
        }

        solved.Should().Be(0);
    }

    private static SolveOptions Options(string algorithm, bool usesOrTools, Assignment start)
    {
        ConicSolver solver = usesOrTools ? new OrToolsSolver() : new InteriorPointSolver();
        return new SolveOptions { Algorithm = Algorithms[algorithm], Solver = solver, Start = start };
    }
}
