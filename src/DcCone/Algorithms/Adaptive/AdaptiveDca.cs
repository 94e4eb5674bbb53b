using DcCone.Algorithms;
using DcCone.Conic;
using DcCone.Decomposition;

namespace DcCone;

/// <summary>
/// The default algorithm: penalty DCA that sets its own penalties from the multipliers, extrapolates behind a merit test, and stops
/// on the criticality gap. It does not depend on the scale of the objective or of a constraint.
/// </summary>
public sealed record AdaptiveDca : Algorithm
{
    private const double LastFirmness = 1e3;

    // A random start is not worth keeping, so most begin with cheap slack: the run then starts from the relaxed problem.
    private static readonly double[] Firmness = [1e-3, 1e-2, 1, 1e-1];

    /// <summary>The criticality gap at which to stop, relative to the objective's scale. The default is 1e-9.</summary>
    public double Tolerance
    {
        get;
        init => field = OptionRange.Require(value, value is > 0 and < 1, "lie strictly between 0 and 1");
    } = 1e-9;

    internal override SubproblemKind KindOf(bool hasQuadraticObjective) => new(Relaxation.ScalarSlack, false, hasQuadraticObjective);

    internal override Ending Search(Run run, Iterate start)
    {
        if (start.Fault is { } fault)
        {
            var isOutside = start.Violation > 0 && run.Judge.Frame.Fault is null;
            return run.Finish(isOutside ? SolveStatus.LocallyInfeasible : SolveStatus.NumericalFailure, $"{fault} at the start.", start);
        }

        // An attempt that fails is repeated with dearer slack, from the best feasible point if there is one.
        for (var (firmness, from) = (run.HasRandomStart ? Firmness[run.Index % Firmness.Length] : 1, start); ;)
        {
            var ending = new AdaptiveRun(run, from, Tolerance, firmness).Search();
            var hasFailed = ending.Status is SolveStatus.NumericalFailure or SolveStatus.Inaccurate
                || (ending.Status == SolveStatus.LocallyInfeasible && firmness < 1);
            if (!hasFailed || firmness >= LastFirmness || run.CheckLimits() is not null)
            {
                return ending;
            }

            (firmness, from) = (firmness < 1 ? 1 : LastFirmness, run.Best.IsFeasible ? run.Best : start);
        }
    }
}
