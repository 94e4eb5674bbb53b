using System.Numerics.Tensors;
using DcCone.Algorithms;
using DcCone.Conic;
using DcCone.Decomposition;
using static System.FormattableString;

namespace DcCone;

/// <summary>The settings that the paper's three algorithms share.</summary>
public abstract record PaperAlgorithm : Algorithm
{
    /// <summary>The accuracy asked of each subproblem. The paper's algorithms assume exact solutions.</summary>
    private protected const double SubproblemTolerance = 1e-10;

    // A stop counts as critical if the gap under a well-sized penalty is within this many tolerances.
    private const double GapAllowance = 10;

    private protected PaperAlgorithm()
    {
    }

    /// <summary>ε, the absolute tolerance of the stopping rule. The default is 1e-6.</summary>
    public double Tolerance
    {
        get;
        init => field = OptionRange.Require(value, value >= 0 && double.IsFinite(value), "be finite and not negative");
    } = 1e-6;

    /// <summary>What the tolerance applies to. The default is the objective.</summary>
    public StoppingRule StoppingRule
    {
        get;
        init => field = OptionRange.Require(value, (int)value is >= 1 and <= 7, "combine Objective, Step or SubproblemValue");
    } = StoppingRule.Objective;

    /// <summary>The μ of a term μ/2·‖x‖² that is added to both g and h, which makes each step unique. The default is 0.</summary>
    public double StrongConvexity
    {
        get;
        init => field = OptionRange.Require(value, value >= 0 && double.IsFinite(value), "be finite and not negative");
    }

    private protected abstract Relaxation Relaxation { get; }

    internal override SubproblemKind KindOf(bool hasQuadraticObjective) => new(Relaxation, StrongConvexity > 0, hasQuadraticObjective);

    /// <summary>Linearises at a point and solves. Adding μ/2·‖x‖² to g and h leaves μ/2·‖x − xₙ‖² in the subproblem.</summary>
    private protected Step Solve(Run run, Iterate current, ReadOnlySpan<double> prices)
    {
        if (StrongConvexity > 0)
        {
            run.Main.SetProximalTerm(_ => StrongConvexity);
        }

        return run.Solve(run.Main, current.Point, prices, SubproblemTolerance, warmStart: true);
    }

    /// <summary>The largest of the changes that the stopping rule watches, given the penalty terms before and after the step.</summary>
    private protected double Change(Iterate from, Iterate to, double termBefore = 0, double termAfter = 0) => new[]
    {
        StoppingRule.HasFlag(StoppingRule.Objective) ? Math.Abs(to.Objective + termAfter - from.Objective - termBefore) : 0,
        StoppingRule.HasFlag(StoppingRule.Step) ? TensorPrimitives.Distance<double>(from.Point, to.Point) : 0,
        StoppingRule.HasFlag(StoppingRule.SubproblemValue) ? Math.Abs(to.Step!.Value - from.Objective - termBefore) : 0,
    }.Max();

    /// <summary>The ending when the stopping rule fires. Near an equality a large penalty makes it fire anywhere, so that is checked.</summary>
    private protected Ending Conclude(Run run, Iterate last, double change)
    {
        var reason = Invariant($"The change {change:G3} is within the tolerance {Tolerance:G3}");
        if (!last.IsFeasible)
        {
            return run.Finish(SolveStatus.Inaccurate, $"{reason}, but the point is not feasible. {run.Judge.DescribeViolation(last)}.", last);
        }

        if (run.Context.Main.Model.Problem.Pieces.Any(piece => piece.Partner is not null)
            && PointCheck.MeasureGap(run, last) is var (gap, step) && gap > (GapAllowance * Tolerance) + (step?.Doubt ?? 0))
        {
            var advice = "the run froze on an equality. Use a smaller penalty, or the default algorithm.";
            return run.Finish(SolveStatus.Inaccurate, Invariant($"{reason}, but the criticality gap is {gap:G3}: {advice}"), last);
        }

        return run.Finish(SolveStatus.Critical, $"{reason}.", last);
    }
}
