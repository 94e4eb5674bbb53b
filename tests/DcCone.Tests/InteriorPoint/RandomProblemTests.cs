using static DcCone.Tests.InteriorPoint.Optimality;

namespace DcCone.Tests.InteriorPoint;

public sealed class RandomProblemTests
{
    private const int Seeds = 60;

    [Theory]
    [InlineData(false, 0)]
    [InlineData(false, 3)]
    [InlineData(true, 0)]
    [InlineData(true, 3)]
    public void A_planted_optimum_is_found_at_any_scale(bool withGram, double digits)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var (problem, optimum) = new RandomProblem(seed, SolveStatus.Optimal, withGram).Scaled(digits);
            problem.ShouldHaveOptimum(optimum);
        }
    }

    [Theory]
    [InlineData(SolveStatus.Infeasible, 0)]
    [InlineData(SolveStatus.Infeasible, 2)]
    [InlineData(SolveStatus.Unbounded, 0)]
    [InlineData(SolveStatus.Unbounded, 2)]
    public void A_planted_ray_is_found_and_holds_on_the_original_data(SolveStatus status, double digits)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var (problem, _) = new RandomProblem(seed, status, withGram: false).Scaled(digits);
            Solver.Solve(problem).ShouldRefute(problem, status);
        }
    }

    [Theory]
    [InlineData(SolveStatus.Infeasible)]
    [InlineData(SolveStatus.Unbounded)]
    public void A_Gram_term_does_not_hide_a_ray(SolveStatus status)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            Solver.Solve(new RandomProblem(seed, status, withGram: true).Scaled(1).Problem).Status.Should()
                .Be(status, $"seed {seed} plants it");
        }
    }
}
