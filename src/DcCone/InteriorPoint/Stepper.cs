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

    /// <summary>The errors allowed in a predictor and in a corrector, as shares of the residuals.</summary>
    private const double PredictorError = 1e-1;
    private const double CorrectorError = 1e-2;

    /// <summary>⟨s, z⟩ is not driven below this share of what the tolerance asks, since a smaller one only spoils the linear algebra.</summary>
    private const double FinalShare = 0.1;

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
    private bool keep;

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

    public bool TryStep(in Assessment assessment, RunContext context)
    {
        // With smooth terms the dual residual can lag behind the gap. Newton's method at a fixed μ then removes it.
        var tolerance = context.Options.Tolerance;
        var isPolishing = problem.IsSmooth && assessment.Complementarity <= 0.5 * tolerance && assessment.Merit > 2 * assessment.Complementarity;
        if (problem.IsSmooth && assessment.IsNearlyInfeasible)
        {
            Current.Working.Primal.Clear();
            isPolishing = true;
        }

        problem.DampMaps(Current.Point.X, Current.Working.Dual);
        if (!cone.TryScale(Current.Point, context) || !newton.TryPrepare(Current, assessment, isPolishing, context))
        {
            return false;
        }

        var mu = Current.Total / (cone.Degree + 1);
        keep = isPolishing && (assessment.IsNearlyInfeasible || 0 > 0);
        mu = keep ? 0 : mu;
        var goal = isPolishing ? Aim(1, mu, 0, 0, context) : new StepGoal(1);
        newton.Solve(goal, PredictorError, path.Direction, context);
        var predictor = path.Follow(Current.Point, goal, 1, context);
        var sigma = Math.Max(Math.Pow(1 - predictor, 3), problem.IsSmooth && !isPolishing ? Math.Min(FinalShare * tolerance / assessment.Complementarity, 0.5) : 0);
        var share = isPolishing ? Correct(1, mu, predictor, context) : Correct(1 - sigma, sigma * mu, predictor, context);
        return share is { } remaining && TryMove(remaining, assessment, context);
    }

    /// <summary>
    /// A step towards the central point with the same μ. On a curved cone an iterate is only within √μ of the solution, but the
    /// central point is within μ.
    /// </summary>
    public bool TryCentre(in Assessment assessment, RunContext context)
    {
        keep = false;
        if (!cone.TryScale(Current.Point, context) || !newton.TryPrepare(Current, assessment, true, context))
        {
            return false;
        }

        var mu = Current.Total / (cone.Degree + 1);
        var goal = Aim(1, mu, 0, 0, context);
        newton.Solve(goal, PredictorError, path.Direction, context);
        var predictor = path.Follow(Current.Point, goal, 1, context);
        return Correct(1, mu, predictor, context) is { } remaining && TryMove(remaining, assessment, context);
    }

    /// <summary>Writes the best trial point of the correctors, and returns the share of the residuals that remains there.</summary>
    private double? Correct(double reduction, double mu, double predictor, RunContext context)
    {
        var (longest, share) = (ShortestStep, (double?)null);
        for (var count = 0; count < newton.Correctors && (longest < LongStep || newton.HoldsTau); count++)
        {
            var goal = Aim(reduction, mu, Math.Min(1, predictor / TrustedPredictor), count == 0 ? predictor : longest, context);
            var error = newton.Solve(goal, CorrectorError, path.Direction, context);
            var next = path.Follow(Current.Point, goal, 1 / MostFraction, context);
            if (!(next >= longest))
            {
                break;
            }

            var fraction = LeastFraction + (MostFraction - LeastFraction) * Math.Min(1, next);
            (longest, IsExhausted) = (next, error > 0.5);
            share = path.MoveTo(Current.Point, Math.Min(1, fraction * next), trial.Point);
        }

        if (longest < 0.5 * Math.Min(predictor, 0.2) + 2 * ShortestStep)
        {
            var (r2, mu2) = newton.HoldsTau ? (reduction, mu) : (Math.Min(reduction, 0.5), Math.Max(mu, 0.5 * Current.Total / (cone.Degree + 1)));
            var goal = Aim(r2, mu2, 0, 0, context);
            newton.Solve(goal, CorrectorError, path.Direction, context);
            var next = path.Follow(Current.Point, goal, 1 / MostFraction, context);
            if (next > longest)
            {
                share = path.MoveTo(Current.Point, Math.Min(1, LeastFraction * next), trial.Point);
            }
        }

        return share;
    }

    /// <summary>The goal of a step to the central point with this μ, with the second-order terms of the path followed last.</summary>
    private StepGoal Aim(double reduction, double mu, double weight, double length, RunContext context)
    {
        const double InsideDomain = 0.9;
        if (weight == 0)
        {
            Array.Clear(path.Step.Values);
            cone.StepLength(Current.Point, path.Step, 1, context);
        }

        cone.Correct(Current.Point, path.Step, (mu, weight), centering, context);
        var goal = new StepGoal(reduction, centering, mu - weight * path.Step.Tau * path.Step.Kappa) { KeepsProducts = keep };
        if (curvature is null || weight == 0)
        {
            return goal;
        }

        length = InsideDomain * Math.Min(1, length);
        problem.Curvature(path.Direction, length / (1 + length * path.Step.Tau), curvature);
        Vectors.Scale(weight * (0 > 0 ? Math.Min(1, length / InsideDomain) : 1), curvature.Values, curvature.Values);
        return goal with { Curvature = curvature };
    }

    private bool TryMove(double share, in Assessment assessment, RunContext context)
    {
        for (var retreats = 0; retreats < MostRetreats; retreats++)
        {
            if (cone.TryAccept(trial.Point, context) && trial.TryEvaluate(problem))
            {
                trial.IgnoreNoise(Current, share, assessment.Units);
                (Current, trial) = (trial, Current);
                return true;
            }

            Vectors.Combine(1 - Retreat, Current.Point.Values, Retreat, trial.Point.Values, trial.Point.Values);
            share = 1 - Retreat + Retreat * share;
        }

        return false;
    }
}
