using DcCone.Decomposition;

namespace DcCone.Algorithms;

/// <summary>Tests the optimality conditions at a given point, by solving convex subproblems there.</summary>
internal static class PointCheck
{
    private const double Tolerance = 1e-10;
    private const double RelativeGap = 1e-6;
    private const int MostPenaltyTrials = 12;

    public static OptimalityReport Report(SolveContext context, Assignment point, double? penalty)
    {
        var settings = penalty is { } price ? new PenaltyDca { InitialPenalty = price } : null;
        double[] coordinates = [.. context.Model.Variables.SelectMany(variable => point.Find(variable) ?? throw new ArgumentException(
            $"The point has no value for '{variable}'; a check needs every variable.", nameof(point)))];
        using var run = new Run(context, 0, context.Options.Threads);
        var iterate = run.Judge.Evaluate(coordinates);
        var (gap, step) = MeasureGap(run, iterate);
        var slater = run.Solve(run.Open(Relaxation.SharedSlack), coordinates, [1], Tolerance);
        var margin = slater.IsSolved ? -slater.Value : slater.Status == SolveStatus.Infeasible ? double.NegativeInfinity : double.NaN;
        return new(context, iterate with { Step = step })
        {
            CriticalityGap = gap,
            IsCritical = iterate.IsFeasible && step is not null && gap <= (RelativeGap * new Scales(run, iterate).OfGap(iterate)) + step.Doubt,
            Complementarity = step is null ? double.NaN : Complementarity(run, iterate, step),
            SlaterMargin = margin,
            SatisfiesSlater = margin > context.Options.FeasibilityTolerance,
            PenalizedGap = settings is null ? null : PenalizedGap(run, iterate, settings),
        };
    }

    /// <summary>The criticality gap under penalties that are sized by the multipliers, and the subproblem that gave it.</summary>
    public static (double Gap, Step? Step) MeasureGap(Run run, Iterate iterate)
    {
        var (subproblem, scales) = (run.Open(Relaxation.ScalarSlack), new Scales(run, iterate));
        var penalties = new TrackingPenalties(subproblem.Model, run.Judge, scales, firmness: 1);
        for (var trial = 1; ; trial++)
        {
            scales.Apply(subproblem, penalties.Prices, scales.OfMerit(penalties.Term(iterate)));
            var step = run.Solve(subproblem, iterate.Point, penalties.Prices, Tolerance);
            var gap = GapTo(step, penalties.Merit(iterate));
            var hasChanged = step.IsSolved ? penalties.FitTo(step) : step.Status == SolveStatus.Unbounded && penalties.RaiseAll();
            if (!hasChanged || trial == MostPenaltyTrials)
            {
                return (gap, step.IsSolved ? step : null);
            }
        }
    }

    private static double GapTo(Step step, double merit) =>
        step.IsSolved ? merit - step.Value : step.Status == SolveStatus.Unbounded ? double.PositiveInfinity : double.NaN;

    private static double Complementarity(Run run, Iterate iterate, Step step)
    {
        run.Judge.Frame.MoveTo(iterate.Point);
        return run.Context.Main.Model.Problem.Pieces.Index().Where(piece => !(piece.Item.Partner < piece.Index)).Sum(piece =>
            Math.Abs(step.NetMultiplierOf(piece.Index).Zip(piece.Item.Entries, (z, entry) => z * entry.Evaluate(run.Judge.Frame.Cells)).Sum()));
    }

    private static double PenalizedGap(Run run, Iterate iterate, PenaltyDca settings)
    {
        var penalty = new ConePenalty(run, settings, iterate);
        var step = run.Solve(run.Open(Relaxation.ConeSlack), iterate.Point, penalty.Prices, Tolerance);
        return GapTo(step, iterate.Objective + penalty.Term);
    }
}
