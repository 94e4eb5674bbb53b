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
    /// <summary>The criticality gap at which to stop, relative to the objective's scale. The default is 1e-9.</summary>
    public double Tolerance
    {
        get;
        init => field = OptionRange.Require(value, value is > 0 and < 1, "lie strictly between 0 and 1");
    } = 1e-9;

    internal override SubproblemKind KindOf(bool hasQuadraticObjective) => new(Relaxation.ScalarSlack, false, hasQuadraticObjective);

    internal override Ending Search(Run run, Iterate start) => start.Fault is { } fault
        ? run.Finish(start.Violation > 0 && run.Judge.Frame.Fault is null ? SolveStatus.LocallyInfeasible : SolveStatus.NumericalFailure, $"{fault} at the start.", start)
        : new AdaptiveRun(run, start, Tolerance).Search();
}
