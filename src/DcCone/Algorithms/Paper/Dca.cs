using DcCone.Algorithms;
using DcCone.Decomposition;

namespace DcCone;

/// <summary>
/// The paper's DCA. From a feasible start, it minimises g less the tangent of h over the linearised constraints. Every iterate is
/// feasible and the objective never rises. An infeasible start is an error.
/// </summary>
public sealed record Dca : PaperAlgorithm
{
    private protected override Relaxation Relaxation => Relaxation.None;

    internal override Ending Search(Run run, Iterate start)
    {
        if (!start.IsFeasible && start.Fault is null)
        {
            throw new ArgumentException(
                $"DCA needs a feasible start, and start {run.Index} is not. {run.Judge.DescribeViolation(start)}. Give a feasible Start, "
                + "or use PenaltyDca or the default algorithm.");
        }

        for (var current = start; ;)
        {
            if (run.CheckLimits() is { } limit)
            {
                return limit;
            }

            var step = Solve(run, current, []);
            if (!step.IsSolved)
            {
                return (step.Status == SolveStatus.Unbounded ? run.ProveUnbounded(current, step) : null) ?? run.Abandon(step);
            }

            var next = run.Judge.Evaluate(step);
            run.Record(current, next, step);
            if (Change(current, next) is var change && change <= Tolerance)
            {
                return Conclude(run, next, change);
            }

            current = next;
        }
    }
}
