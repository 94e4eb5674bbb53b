using DcCone.Decomposition;
using static System.FormattableString;

namespace DcCone.Algorithms;

/// <summary>Solves a convex problem, whose subproblem is the problem itself, and checks the answer on the user's own constraints.</summary>
internal static class ConvexRun
{
    private const double Tolerance = 1e-8;

    // For a second attempt, when the first meets the solver's relative tolerance but not the user's absolute one.
    private const double TightTolerance = 1e-11;

    public static Ending Solve(Run run)
    {
        var origin = run.Offer(run.Judge.Evaluate(new double[run.Context.Model.Dimension]));
        var subproblem = run.Main;
        var step = run.Solve(subproblem, origin.Point, [], Tolerance);
        if (step.Status == SolveStatus.Unbounded)
        {
            return ConfirmUnbounded(run, origin, step);
        }

        if (step.Status == SolveStatus.Infeasible || step.Point.Length != origin.Point.Length)
        {
            run.Record(origin, origin, step);
            return run.Abandon(step);
        }

        var result = run.Judge.Evaluate(step);
        var isLoose = !result.IsFeasible || result.Violation > run.Context.Options.FeasibilityTolerance;
        if (!step.WasStopped && (step.Status != SolveStatus.Optimal || isLoose) && result.Fault is null)
        {
            // The first answer tells the sizes of the terms, by which the second attempt is scaled.
            var again = run.Solve(subproblem, result.Point, [], step.Status == SolveStatus.Optimal ? TightTolerance : Tolerance);
            if (again.IsSolved && again.Accuracy < step.Accuracy)
            {
                step = again.Accuracy <= Tolerance ? again with { Status = SolveStatus.Optimal } : again;
                result = run.Judge.Evaluate(step);
            }
        }

        var status = step.Status;
        run.Record(origin, result, step);
        return status switch
        {
            SolveStatus.Optimal when result.Fault is { } fault =>
                run.Finish(SolveStatus.NumericalFailure, $"{fault} at the solver's point.", run.Best),
            SolveStatus.Optimal when !result.IsFeasible => run.Finish(
                SolveStatus.Inaccurate, Invariant($"{run.Judge.DescribeViolation(result)}, at a relative accuracy of {step.Accuracy:G2}."), result),
            SolveStatus.Optimal or SolveStatus.Inaccurate => run.Finish(status, step.Message, result),
            SolveStatus.TimeLimit or SolveStatus.Cancelled => run.Abandon(step),
            _ => run.Finish(status, step.Message, run.Best),
        };
    }

    // A ray alone proves nothing if no point is feasible.
    private static Ending ConfirmUnbounded(Run run, Iterate origin, Step ray)
    {
        var step = origin.IsFeasible ? null : StartPlacement.Project(run, origin.Point, _ => 1);
        var point = step is { IsSolved: true } ? run.Judge.Evaluate(step.Point) : origin;
        run.Record(origin, point, ray);
        return point.IsFeasible ? run.Finish(SolveStatus.Unbounded, $"The point is feasible, and the objective has no bound. {ray.Message}", point)
            : step is { IsSolved: false } ? run.Abandon(step)
            : run.Finish(
                SolveStatus.LocallyInfeasible, $"There is a ray, but no feasible point was found. {run.Judge.DescribeViolation(point)}.", point);
    }
}
