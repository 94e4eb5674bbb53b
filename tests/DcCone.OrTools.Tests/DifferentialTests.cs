using DcCone.InteriorPoint;
using MathNet.Numerics.Distributions;

namespace DcCone.OrTools.Tests;

public class DifferentialTests
{
    // New random costs and bounds leave the outcome open, and the solution, if there is one, unique.
    [Theory]
    [MemberData(nameof(SolverContract.Families), MemberType = typeof(SolverContract))]
    public void The_two_solvers_agree_on_status_objective_and_duals(Family family)
    {
        var statuses = new HashSet<SolveStatus>();
        for (var seed = 100; seed < 140; seed++)
        {
            var (planted, random) = (PlantedProblem.Solvable(family, seed).Problem, new Random(seed));
            double[] Shaken(ReadOnlySpan<double> values) => Array.ConvertAll(values.ToArray(), value => value + Normal.Sample(random, 0, 3));
            var problem = seed % 2 == 0 ? planted.With(cost: Shaken(planted.Cost)) : planted.With(bounds: Shaken(planted.Bounds));
            var (expected, actual) = (new InteriorPointSolver().Solve(problem), new OrToolsSolver().Solve(problem));
            actual.Status.Should().Be(expected.Status, "of seed {0}: {1} against {2}", seed, actual, expected);
            statuses.Add(actual.Status);
            if (actual.Status == SolveStatus.Optimal)
            {
                actual.Objective.Should().BeApproximately(expected.Objective, 1e-6 * (1 + Math.Abs(expected.Objective)));
                actual.Dual.ShouldBeNear(expected.Dual, 1e-3);
            }
        }

        statuses.Should().Contain(SolveStatus.Optimal).And.Contain(SolveStatus.Infeasible);
    }
}
