using System.Numerics.Tensors;
using DcCone.Decomposition;
using static System.FormattableString;

namespace DcCone.Algorithms;

/// <summary>The loop of <see cref="AdaptiveDca"/>, for one start. The merit of a point is its objective plus its penalised slacks.</summary>
internal sealed class AdaptiveRun
{
    // Relative to the variables' sizes.
    private const double StartNudge = 1e-3;
    private const double Leap = 1e4;
    private const double RemeasureAfter = 0.5;

    // How far a step may carry a feasible point out of the feasible set, in units of the pieces' scales.
    private const double FirmAllowance = 0.3;
    private const double SoftAllowance = 1e3;
    private const double AllowanceCut = 100;
    private const int MostRefusals = 10;

    // At an infeasible point, a gain this small next to the penalty term is a stall.
    private const double Stall = 1e-4;

    // In units of the merit's scale: the most that the solver's inaccuracy may excuse in a gap, and in a rise of the merit,
    // and the least lead by which an earlier point counts as better.
    private const double LargestDoubt = 1e-6;
    private const double WorstLoss = 1e-2;
    private const double Lead = 1e-5;

    // A probe must gain this many times what counts as no gain.
    private const double ProbeGain = 10;

    private const int MostHalvings = 30;
    private const int MostReturns = 2;
    private const int MostIdleSteps = 10;
    private const double Divergence = 1e30;
    private const double InfeasibleDivergence = 1e12;

    private static readonly double[] KinkProbes = [1e-2, 1e-2];
    private static readonly double[] EscapeProbes = [1e-2, 0.3, 1];

    private readonly Run run;
    private readonly double tolerance;
    private readonly Iterate start;
    private readonly Scales scales;
    private readonly TrackingPenalties penalties;
    private readonly Stepper stepper;
    private readonly Momentum momentum = new();
    private Iterate current;
    private double[] measuredAt;
    private double allowance;
    private int refusals;
    private int returns;
    private int idleSteps;

    public AdaptiveRun(Run run, Iterate start, double tolerance, double firmness)
    {
        (this.run, this.tolerance, this.start, current, measuredAt) = (run, tolerance, start, start, start.Point);
        (scales, allowance) = (new(run, start), firmness < 1 ? SoftAllowance : FirmAllowance);
        penalties = new(run.Main.Model, run.Judge, scales, firmness);
        stepper = new(run, scales, start, tolerance);
    }

    // A subproblem's solution meets the convex constraints to the solver's accuracy, which is all that a merit test needs.
    private bool IsComparable => current.MeetsConvexPieces || current.Step is not null;

    private double MeritScale => scales.OfMerit(IsComparable ? penalties.Term(current) : 0);

    private bool IsBeaten =>
        run.Best.IsFeasible && (!current.IsFeasible || current.Objective - penalties.Merit(run.Best) > Lead * scales.Objective);

    public Ending Search()
    {
        LeaveKink();
        while (true)
        {
            if (run.CheckLimits() is { } limit)
            {
                return limit;
            }

            var step = stepper.Solve(momentum.Extrapolate(current.Point), penalties.Prices, MeritScale);
            if ((step.IsSolved ? Consider(step) : Recover(step)) is { } ending)
            {
                return ending;
            }
        }
    }

    // Only the first point of linearisation moves, so a feasible start is still there to fall back on.
    private void LeaveKink()
    {
        if (Kinks.AreAt(run, scales.Sizes, current.Point))
        {
            var moved = scales.Sizes.Perturb(current.Point, StartNudge, run.Random);
            momentum.Detour(moved);
            if (!run.HasRandomStart && run.Iterations == 0)
            {
                var distance = TensorPrimitives.Distance<double>(current.Point, moved);
                run.Note(Invariant($"The start lay on a kink or a flat tangent, and was moved by {distance:G3} for the first step."));
            }
        }
    }

    // Decides whether a subproblem's solution becomes the next point.
    private Ending? Consider(Step step)
    {
        penalties.Observe(step);
        var next = Shorten(run.Judge.Evaluate(step));
        var gain = IsComparable ? penalties.Merit(current) - penalties.Merit(next) : double.PositiveInfinity;
        if (momentum.IsOn && (next.Fault is not null || gain < -DoubtOf(step)))
        {
            return Refuse(step);
        }

        if (next.Fault is { } fault)
        {
            return run.Finish(SolveStatus.NumericalFailure, $"{fault} at every point tried along the next step.", run.Best);
        }

        // An exact plain step never loses merit, so this one is the solver's failure.
        if (gain < -WorstLoss * MeritScale)
        {
            return Recover(
                step with { Status = SolveStatus.Inaccurate, Message = Invariant($"Its solution is worse than its start by {-gain:G3}.") });
        }

        return IsComparable && refusals++ < MostRefusals && (Strays(next) || Wanders(next, gain)) ? Refuse(step) : Advance(next, gain);
    }

    // Takes a step, and decides whether the run has stopped gaining. Only a plain step, solved accurately, can show that.
    private Ending? Advance(Iterate next, double gain)
    {
        var (step, from, isPlain, isDecisive) = (next.Step!, current, !momentum.IsOn, stepper.IsDecisive);
        var gap = isPlain ? Math.Max(gain, penalties.Merit(from) - step.Value) : gain;
        var threshold = (tolerance * scales.OfGap(next)) + DoubtOf(step) + ((next.IsFeasible ? 1 : Stall) * penalties.Term(next));
        var isVague = step.Doubt > DoubtOf(step) + threshold;
        Take(next, gain);
        if (gap > threshold)
        {
            penalties.Track(from, next);
            return CheckDivergence();
        }

        momentum.Reset();
        if (isPlain && isVague && isDecisive && !penalties.AreTooLowFor(next))
        {
            return ++idleSteps < MostIdleSteps ? null : run.Finish(
                run.Best.IsFeasible ? SolveStatus.Inaccurate : SolveStatus.NumericalFailure,
                Invariant($"The steps gain nothing, but the solver's accuracy of {step.Accuracy:G2} leaves a gap of up to {step.Doubt:G2}."),
                run.Best);
        }

        return isPlain && (isDecisive || penalties.AreTooLowFor(next)) ? Settle(from, Math.Max(gap, 0), threshold) : null;
    }

    // The step has stopped gaining. That is the end, unless a penalty, the accuracy or the choice of tangent is the cause.
    private Ending? Settle(Iterate from, double gap, double threshold)
    {
        var isTooLow = penalties.AreTooLowFor(current);
        if (isTooLow && penalties.RaiseViolated(current))
        {
            return null;
        }

        if (!isTooLow && !penalties.AreSettled)
        {
            penalties.Track(from, current);
            return null;
        }

        var isExact = current.IsFeasible && current.Violation <= run.Context.Options.FeasibilityTolerance;
        if (!isTooLow && !isExact && (current.Violation < from.Violation / 2 || stepper.Tighten()))
        {
            return null;
        }

        // A start that never moved may sit on a maximum, as a symmetric one often does.
        var isSuspect = scales.Sizes.Distance(start.Point, current.Point) < StartNudge || Kinks.AreAt(run, scales.Sizes, current.Point);
        var probes = isTooLow && !current.IsFeasible ? EscapeProbes : isSuspect ? KinkProbes : [];
        return probes.Any(size => Probe(size, threshold)) || ReturnToBest() ? null : Conclude(isTooLow, gap, threshold);
    }

    private Ending Conclude(bool isAtLargestPenalty, double gap, double threshold)
    {
        if (run.Best.IsFeasible)
        {
            return IsBeaten
                ? run.Finish(SolveStatus.Inaccurate, "The run kept leaving its best feasible point, which is not known to be critical.", run.Best)
                : run.Finish(SolveStatus.Critical, Invariant(
                    $"The point is feasible, and its criticality gap {gap:G2} is within {threshold:G2}."), current);
        }

        var violation = run.Judge.DescribeViolation(current);
        return isAtLargestPenalty
            ? run.Finish(SolveStatus.LocallyInfeasible, Invariant(
                $"{violation}, and no step reduces that at the penalty {penalties.Largest:G3}."), current)
            : run.Finish(SolveStatus.Inaccurate, Invariant($"{violation}, at a solver accuracy of {current.Step!.Accuracy:G2}."), current);
    }

    // A subproblem gave no point. Each remedy is safer than the one before: no extrapolation, higher penalties, a proximal term.
    private Ending? Recover(Step step)
    {
        if (step.WasStopped)
        {
            return run.Abandon(step);
        }

        var wasPlain = !momentum.IsOn;
        Refuse(step);
        if (wasPlain && step.Status == SolveStatus.Unbounded)
        {
            var mayRise = penalties.RaiseAll();
            return run.ProveUnbounded(current, step) ?? ((mayRise && current.IsFeasible) || stepper.Damp() ? null : run.Abandon(step));
        }

        var isHopeless = step.Point.Length == 0 || (step.Status == SolveStatus.Infeasible && !IsComparable);
        return wasPlain && (isHopeless || !stepper.Damp()) ? run.Abandon(step) : null;
    }

    private double DoubtOf(Step step) => Math.Min(step.Doubt, LargestDoubt * MeritScale);

    private void Take(Iterate next, double gain)
    {
        run.Record(current, next, next.Step!, penalties.Largest, penalties.Term(next));
        stepper.Follow(current, next, gain / MeritScale);
        momentum.Leave(current.Point);
        (current, refusals) = (next, 0);
        if (scales.Sizes.Distance(measuredAt, next.Point) > RemeasureAfter)
        {
            scales.Measure(measuredAt = next.Point);
        }
    }

    private Ending? Refuse(Step step)
    {
        run.Record(current, current, step, penalties.Largest, penalties.Term(current));
        momentum.Reset();
        return null;
    }

    // Halves a step that ends where a function has no finite value.
    private Iterate Shorten(Iterate next)
    {
        for (var halving = 0; next.Fault is not null && halving < MostHalvings; halving++)
        {
            next = run.Judge.Evaluate([.. current.Point.Zip(next.Point, (a, b) => (a + b) / 2)]) with { Step = next.Step };
        }

        return next;
    }

    // A step that buys objective with a large new violation is solved again at higher penalties. So is any step that breaks
    // inequalities which held, since their linearisations can be met as they stand; a random start that happens to meet them is exempt.
    private bool Strays(Iterate next)
    {
        var isStrict = (allowance < SoftAllowance || current.Step is not null) && penalties.InequalitiesHoldAt(current);
        return (isStrict && penalties.RaiseViolated(next, inequalitiesOnly: true))
            || (penalties.Infeasibility(next) > Math.Max(allowance, penalties.Infeasibility(current)) && penalties.RaiseViolated(next));
    }

    // A huge step that gains next to nothing runs along a set of equal solutions.
    private bool Wanders(Iterate next, double gain) =>
        scales.Sizes.Distance(current.Point, next.Point) > Leap && gain < scales.Objective && stepper.Anchor();

    // Tangents at two opposite nearby points are valid bounds too, and may show a descent that the point's own tangent hides.
    private bool Probe(double size, double threshold)
    {
        var moved = scales.Sizes.Perturb(current.Point, size, run.Random);
        foreach (var centre in (double[][])[moved, Sizes.Reflect(moved, current.Point)])
        {
            if (run.Iterations >= run.Context.Options.MaxIterations
                || stepper.Solve(centre, penalties.Prices, MeritScale) is not { WasStopped: false } step)
            {
                return false;
            }

            if (step.IsSolved && run.Judge.Evaluate(step) is { Fault: null } next
                && penalties.Merit(current) - penalties.Merit(next) is var gain && gain > ProbeGain * (threshold + step.Doubt))
            {
                Take(next, gain);
                return true;
            }

            Refuse(step);
        }

        return false;
    }

    private bool ReturnToBest()
    {
        if (!IsBeaten || returns++ >= MostReturns)
        {
            return false;
        }

        (current, allowance) = (run.Best, Math.Min(FirmAllowance, allowance / AllowanceCut));
        scales.Measure(measuredAt = current.Point);
        penalties.Harden();
        return true;
    }

    private Ending? CheckDivergence()
    {
        var limit = current.IsFeasible ? Divergence : InfeasibleDivergence * start.Point.Select(Math.Abs).Append(1).Max();
        var cause = current.IsFeasible ? ": the problem is probably unbounded" : " outside the feasible set";
        return Math.Abs(TensorPrimitives.MaxMagnitude<double>(current.Point)) > limit
            ? run.Finish(SolveStatus.NumericalFailure, Invariant($"The iterates grew beyond {limit:G1}{cause}."), run.Best)
            : null;
    }
}
