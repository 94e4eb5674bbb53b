using DcCone.Decomposition;

namespace DcCone.Algorithms;

/// <summary>Shapes and solves the default algorithm's subproblems: their accuracy, their proximal term and their product splits.</summary>
internal sealed class Stepper
{
    // Subproblems are solved this much more accurately than the gain that they are expected to find.
    private const double AccuracyPerGain = 1e-2;
    private const double LoosestTolerance = 1e-5;
    private const double TightestTolerance = 1e-12;

    // Below this many variables, a loose tolerance saves next to nothing.
    private const int FewColumns = 100;

    // The proximal term's weight, in units of the objective's scale per squared relative step.
    private const double ProximalDecay = 0.25;
    private const double FaintProximalWeight = 1e-4;
    private const double HeaviestProximalWeight = 1e4;

    // The factors of a product can often drift together at no cost, as a Lyapunov matrix can in scale, until the numbers are too
    // ill-conditioned to go on. So such a step pays a proximal term, which shrinks with the gain so as not to slow convergence.
    private const double RestraintPerGain = 0.1;
    private const double LeastRestraint = 1e-6;
    private const double MostRestraint = 1e-3;

    // A product's split moves this far, on a log scale, towards the last step's ratio, and stays this near the sizes' ratio.
    private const double BalanceGain = 0.35;
    private const double BalanceStep = 3;
    private const double BalanceRange = 1e6;

    private readonly Run run;
    private readonly Scales scales;
    private readonly double[] ratios;
    private double finalTolerance;
    private double proximalWeight;
    private double restraint;
    private bool keepsProximalTerm;
    private bool isWarm;

    public Stepper(Run run, Scales scales, Iterate start, double gapTolerance)
    {
        (this.run, this.scales, finalTolerance) = (run, scales, Math.Clamp(gapTolerance, TightestTolerance, 1e-8));
        run.Judge.Frame.MoveTo(start.Point);
        ratios = [.. run.Main.Model.Balances.Select(RatioOfSizes)];
        restraint = ratios.Length > 0 ? MostRestraint : 0;
        Expect(double.PositiveInfinity);
    }

    public double Tolerance { get; private set; }

    /// <summary>Whether the subproblem is now accurate and undamped enough for its gap to decide a stop.</summary>
    public bool IsDecisive => Tolerance <= finalTolerance && Math.Max(proximalWeight, restraint) <= FaintProximalWeight;

    public Step Solve(double[] centre, double[] prices, double meritScale)
    {
        var subproblem = run.Open(Relaxation.ScalarSlack, proximalWeight + restraint > 0);
        scales.Apply(subproblem, prices, meritScale);
        if (proximalWeight + restraint > 0)
        {
            subproblem.SetProximalTerm(j => (proximalWeight + restraint) * meritScale / (scales.Sizes[j] * scales.Sizes[j]));
        }

        foreach (var (k, balance) in subproblem.Model.Balances.Index())
        {
            balance.Write(subproblem.Frame.Cells, ratios[k]);
        }

        var isLast = run.Iterations + 1 >= run.Context.Options.MaxIterations;
        var step = run.Solve(subproblem, centre, prices, isLast ? finalTolerance : Tolerance, isWarm);
        isWarm = step.IsSolved;
        return step;
    }

    /// <summary>Sets the next subproblem's accuracy by the gain of the last, relative to the objective's scale.</summary>
    private void Expect(double gain) => Tolerance = run.Context.Main.Columns < FewColumns
        ? finalTolerance
        : Math.Clamp(AccuracyPerGain * gain, finalTolerance, LoosestTolerance);

    /// <summary>Asks for more accuracy from now on. Returns false if there is no more to ask for.</summary>
    public bool Tighten()
    {
        var hasRoom = finalTolerance > TightestTolerance;
        Tolerance = finalTolerance = Math.Max(TightestTolerance, finalTolerance / 30);
        return hasRoom;
    }

    /// <summary>Adds a proximal term, or makes it heavier. Returns false if it is as heavy as it gets.</summary>
    public bool Damp()
    {
        proximalWeight = Math.Max(1, 100 * proximalWeight);
        return proximalWeight <= HeaviestProximalWeight;
    }

    /// <summary>Keeps a faint proximal term for good, which picks the nearest of many solutions. Returns false if it was kept already.</summary>
    public bool Anchor()
    {
        var wasKept = keepsProximalTerm;
        (keepsProximalTerm, proximalWeight) = (true, Math.Max(proximalWeight, FaintProximalWeight));
        return !wasKept;
    }

    /// <summary>Learns from a step that was taken.</summary>
    public void Follow(Iterate from, Iterate to, double gain)
    {
        Expect(gain);
        proximalWeight *= ProximalDecay;
        proximalWeight = proximalWeight >= FaintProximalWeight ? proximalWeight : keepsProximalTerm ? FaintProximalWeight : 0;
        if (ratios.Length == 0)
        {
            return;
        }

        restraint = Math.Clamp(RestraintPerGain * gain, LeastRestraint, MostRestraint);

        var frame = run.Judge.Frame;
        frame.MoveTo(from.Point);
        var before = (double[])frame.Cells.Clone();
        frame.MoveTo(to.Point);
        foreach (var (k, balance) in run.Main.Model.Balances.Index())
        {
            var multiplier = to.Step!.Model.Balances[k].Block is { } block ? to.Step.MultiplierOf(block) : null;
            var pull = Math.Pow(balance.RatioOfStep(before, frame.Cells, multiplier) / ratios[k], BalanceGain);
            var anchor = RatioOfSizes(balance);
            ratios[k] *= double.IsNaN(pull) ? 1 : Math.Clamp(pull, 1 / BalanceStep, BalanceStep);
            ratios[k] = Math.Clamp(ratios[k], anchor / BalanceRange, anchor * BalanceRange);
        }
    }

    private double RatioOfSizes(Balance balance)
    {
        var (cells, dimension) = (run.Judge.Frame.Cells, run.Context.Model.Dimension);
        var ratio = balance.RatioOfSizes(cells, symbol => symbol <= dimension ? scales.Sizes[symbol - 1] : Math.Abs(cells[symbol]));
        return double.IsNormal(ratio) ? ratio : 1;
    }
}
