namespace DcCone.InteriorPoint;

/// <summary>One iteration: Mehrotra's predictor and corrector, with the corrector repeated while that lengthens a short step.</summary>
internal sealed class Stepper
{
    /// <summary>A step goes between these shares of the way to the boundary: the shorter it is, the further it stays away.</summary>
    private const double LeastFraction = 0.8;
    private const double MostFraction = 0.998;

    /// <summary>A predictor shorter than this says little about the second-order terms, which are then damped in proportion.</summary>
    private const double TrustedPredictor = 0.1;

    /// <summary>A step this long is not worth another corrector.</summary>
    private const double LongStep = 0.9;

    /// <summary>
    /// Correctors have failed if their step is below this length and below half the predictor's. A cautious step replaces them.
    /// </summary>
    private const double FailedStep = 0.1;
    private const double CautiousCentring = 0.5;

    /// <summary>
    /// The errors allowed in a predictor and in a corrector, and the one that shows the arithmetic's limit, as shares of the
    /// residuals.
    /// </summary>
    private const double PredictorError = 0.3;
    private const double CorrectorError = 0.03;
    private const double ExhaustedError = 0.5;

    /// <summary>
    /// With smooth terms the dual residual can lag behind the gap. So ⟨s, z⟩ is aimed no lower than the first share of what the
    /// tolerance asks, and from the second on it is held while Newton's method removes the residual.
    /// </summary>
    private const double FinalShare = 0.1;
    private const double HoldingShare = 0.5;

    /// <summary>A trial point outside a cone or a map's domain is drawn back by this factor, so many times.</summary>
    private const double Retreat = 0.7;
    private const int MostRetreats = 40;

    private const double ShortestStep = 1e-10;

    private readonly ScaledProblem problem;
    private readonly BlockProduct cone;
    private readonly NewtonSystem newton;
    private readonly SearchPath path;
    private readonly double[] centering;
    private readonly Residual? curvature;
    private Iterate trial;

    public Stepper(ScaledProblem problem, BlockProduct cone, NewtonSystem newton)
    {
        var (n, m) = (problem.Variables, problem.Rows);
        (this.problem, this.cone, this.newton, path) = (problem, cone, newton, new SearchPath(problem, cone));
        (Current, trial, centering) = (new Iterate(n, m), new Iterate(n, m), new double[m]);
        curvature = problem.IsSmooth ? new Residual(n, m) : null;
    }

    public Iterate Current { get; private set; }

    /// <summary>Whether the last direction's error was as large as the residuals, so that the arithmetic is at its limit.</summary>
    public bool IsExhausted { get; private set; }

    private double Mu => Current.Total / (cone.Degree + 1);

    public bool TryStep(in Assessment assessment, RunContext context)
    {
        var tolerance = context.Options.Tolerance;
        problem.DampMaps(Current.Point.X, Current.Working.Dual);
        if (problem.IsSmooth && assessment.IsNearlyInfeasible)
        {
            Current.Working.Primal.Clear();
            return TrySettle(new StepGoal(1) { KeepsProducts = true }, assessment, context);
        }

        if (problem.IsSmooth && assessment.Complementarity <= HoldingShare * tolerance)
        {
            return TryCentre(assessment, context);
        }

        if (!cone.TryScale(Current.Point, context) || !newton.TryPrepare(Current, assessment, holdTau: false, context))
        {
            return false;
        }

        var predictor = Follow(new StepGoal(1), PredictorError, 1, context);
        var sigma = Math.Max(Math.Pow(1 - predictor, 3), problem.IsSmooth ? FinalShare * tolerance / assessment.Complementarity : 0);
        var share = Correct(new StepGoal(1 - sigma) { Mu = sigma * Mu }, predictor, context);
        return TryMove(share, assessment, context);
    }

    /// <summary>
    /// A step towards the central point with the same μ. On a curved cone an iterate is only within √μ of the solution, but the
    /// central point is within μ.
    /// </summary>
    public bool TryCentre(in Assessment assessment, RunContext context) => TrySettle(new StepGoal(1) { Mu = Mu }, assessment, context);

    /// <summary>A step of Newton's method at a fixed τ.</summary>
    private bool TrySettle(StepGoal goal, in Assessment assessment, RunContext context)
    {
        if (!cone.TryScale(Current.Point, context) || !newton.TryPrepare(Current, assessment, holdTau: true, context))
        {
            return false;
        }

        var predictor = Follow(ToFirstOrder(goal, context), PredictorError, 1, context);
        return TryMove(Correct(goal, predictor, context), assessment, context);
    }

    /// <summary>Solves for a goal's direction, and returns the longest step along it up to a limit.</summary>
    private double Follow(in StepGoal goal, double allowedError, double limit, RunContext context)
    {
        IsExhausted = newton.Solve(goal, allowedError, path.Direction, context) > ExhaustedError || newton.IsHeavilyRegularized;
        return path.Follow(Current.Point, goal, limit, context);
    }

    /// <summary>Writes the best trial point of the correctors, and returns the share of the residuals that remains there.</summary>
    private double? Correct(StepGoal goal, double predictor, RunContext context)
    {
        var (longest, share, weight) = (ShortestStep, (double?)null, Math.Min(1, predictor / TrustedPredictor));
        for (var count = 0; count < newton.Correctors; count++)
        {
            var next =
                Follow(ToSecondOrder(goal, weight, count == 0 ? predictor : longest, context), CorrectorError, 1 / MostFraction, context);
            if (!TryTake(next) || IsExhausted || (longest >= LongStep && !newton.HoldsTau))
            {
                break;
            }
        }

        if (share is null || longest < Math.Min(predictor / 2, FailedStep))
        {
            var cautious =
                newton.HoldsTau || goal.Reduction < 1 - CautiousCentring ? goal : new(1 - CautiousCentring) { Mu = CautiousCentring * Mu };
            TryTake(Follow(ToFirstOrder(cautious, context), CorrectorError, 1 / MostFraction, context));
        }

        return share;

        bool TryTake(double length)
        {
            if (!(length >= longest))
            {
                return false;
            }

            // HKM steps suffer most from a point off the centre, which a short predictor shows.
            var fraction =
                LeastFraction + (MostFraction - LeastFraction) * Math.Min(1, length) * (cone.HasHkmBlocks ? Math.Cbrt(predictor) : 1);
            (longest, share) = (length, path.MoveTo(Current.Point, Math.Min(1, fraction * length), trial.Point));
            return true;
        }
    }

    /// <summary>Completes a goal with its centring terms alone. The blocks first see a null step, since they remember the last one.</summary>
    private StepGoal ToFirstOrder(in StepGoal goal, RunContext context)
    {
        Array.Clear(path.Step.Values);
        cone.StepLength(Current.Point, path.Step, 1, context);
        return ToSecondOrder(goal, 0, 0, context);
    }

    /// <summary>Completes a goal with its centring terms, and a multiple of the second-order terms of the path followed last.</summary>
    private StepGoal ToSecondOrder(StepGoal goal, double weight, double length, RunContext context)
    {
        const double InsideDomain = 0.9;
        cone.Correct(Current.Point, path.Step, (goal.Mu, weight), centering, context);
        goal = goal with { Centering = centering, KappaCentering = goal.Mu - weight * path.Step.Tau * path.Step.Kappa };
        if (curvature is null || weight == 0)
        {
            return goal;
        }

        length = InsideDomain * Math.Min(1, length);
        problem.Curvature(path.Direction, length / (1 + length * path.Step.Tau), curvature);
        Vectors.Scale(weight, curvature.Values, curvature.Values);
        return goal with { Curvature = curvature };
    }

    private bool TryMove(double? share, in Assessment assessment, RunContext context)
    {
        for (var retreats = 0; retreats < MostRetreats && share is not null; retreats++)
        {
            if (cone.TryAccept(trial.Point, context) && trial.TryEvaluate(problem))
            {
                trial.IgnoreNoise(Current, share.Value, assessment.Units);
                (Current, trial) = (trial, Current);
                return true;
            }

            Vectors.Combine(1 - Retreat, Current.Point.Values, Retreat, trial.Point.Values, trial.Point.Values);
            share = 1 - Retreat + Retreat * share;
        }

        return false;
    }
}
