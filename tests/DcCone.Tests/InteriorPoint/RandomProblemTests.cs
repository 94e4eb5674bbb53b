using DcCone.Cones;
using DcCone.Conic;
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

    // Few entries of x are positive, so the equalities that hold them are dependent: their pivots cancel to nothing near the optimum.
    [Fact]
    public void A_degenerate_sparse_program_with_free_variables_and_wild_scales_is_solved()
    {
        const int Rows = 120, Columns = 200, Free = 20;
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            var entries = Enumerable.Range(0, 3 * Columns).Select(k => (Row: random.Next(Rows), Column: k / 3, Value: Wild())).ToList();
            var x = Enumerable.Range(0, Columns).Select(j => j % 3 == 0 ? Math.Abs(Wild()) : 0).ToArray();
            var (y, cost, bounds) =
                (Enumerable.Range(0, Rows).Select(_ => Wild()).ToArray(), new double[Columns], new double[Rows + Columns - Free]);
            foreach (var (row, column, value) in entries)
            {
                bounds[row] += value * x[column];
                cost[column] -= value * y[row];
            }

            for (var j = Free; j < Columns; j++)
            {
                entries.Add((Rows + j - Free, j, -1));
                cost[j] += j % 3 == 1 ? Math.Abs(Wild()) : 0;
            }

            var cone = Cone.Product(Cone.Zero(Rows), Cone.Nonnegative(Columns - Free));
            new ConicProblem(cost, CompressedMatrix.FromEntries(bounds.Length, Columns, entries), bounds, cone)
                .ShouldHaveOptimum(cost.Zip(x).Sum(pair => pair.First * pair.Second));

            double Wild() => (random.Next(2) * 2 - 1) * Math.Pow(10, 2 * random.NextDouble() - 1);
        }
    }
}
