using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// The path from a point along a Newton direction. It is straight, except that the slack of a smooth term bends by whatever the
/// linearisation of G misses. So the primal residual falls exactly as it does for a linear problem, however curved G is.
/// </summary>
internal sealed class SearchPath(ScaledProblem problem, BlockProduct cone)
{
    /// <summary>The search along a bent path ends once the step found is this share of a step known to be too long.</summary>
    private const double CloseShare = 0.8;

    /// <summary>It also ends once another chord lengthens the step by less than this factor.</summary>
    private const double LeastGain = 1.05;

    /// <summary>The share of the limit at which the first chord is drawn, because τ may vanish at the limit itself.</summary>
    private const double FirstChord = 0.99;

    /// <summary>As τ falls, x leaps; with a user's map, whose model holds only nearby, one step lets τ fall by no more than this.</summary>
    private const double LargestFall = 0.7;

    private const double LargestCut = 8;
    private const int MostChords = 60;

    private readonly double[] tangent = new double[problem.IsSmooth ? problem.Rows : 0];
    private readonly double[] remainder = new double[problem.IsSmooth ? problem.Rows : 0];
    private double reduction;

    /// <summary>d and ω, which <see cref="NewtonSystem"/> writes.</summary>
    public PrimalDual Direction { get; } = new(problem.Variables, problem.Rows);

    /// <summary>θ·point + d. On a bent path its s is the last chord.</summary>
    public PrimalDual Step { get; } = new(problem.Variables, problem.Rows);

    /// <summary>Takes the direction just solved for a goal, and returns the longest step along it up to a limit.</summary>
    public double Follow(PrimalDual point, in StepGoal goal, double limit, RunContext context)
    {
        var theta = Direction.Tau - goal.Reduction;
        Vectors.Combine(1, Direction.Values, theta, point.Values, Step.Values);
        (Step.Tau, reduction) = (theta, goal.Reduction);
        var fall = problem.HasMaps ? LargestFall : 1;
        limit = theta * limit < -fall ? -fall / theta : limit;
        limit = Step.Kappa * limit < -point.Kappa ? -point.Kappa / Step.Kappa : limit;
        if (!problem.IsSmooth)
        {
            return cone.StepLength(point, Step, limit, context);
        }

        Step.S.CopyTo(tangent);
        if (goal.Curvature is { } anticipated)
        {
            Dense.AddScaled(1, anticipated.Primal, tangent);
        }

        return FollowBend(point, limit, context);
    }

    /// <summary>Writes the point at a length, scaled to τ = 1, and returns the share of the residuals that remains there.</summary>
    public double MoveTo(PrimalDual point, double length, PrimalDual destination)
    {
        if (problem.IsSmooth)
        {
            TryDrawChord(length);
        }

        var tau = 1 + length * Step.Tau;
        Vectors.Combine(1 / tau, point.Values, length / tau, Step.Values, destination.Values);
        destination.Tau = 1;
        return (1 - length * reduction) / tau;
    }

    // G is K-convex, so the path lies deeper in K than any of its chords: what a chord reaches, the path reaches too.
    private double FollowBend(PrimalDual point, double limit, RunContext context)
    {
        var (safe, tooLong, length) = (0.0, limit, FirstChord * limit);
        for (var chord = 0; chord < MostChords; chord++)
        {
            var reach = TryDrawChord(length) ? cone.StepLength(point, Step, length / FirstChord, context) : 0;
            var hasGained = reach > LeastGain * safe;
            (safe, tooLong) = (Math.Max(safe, reach), reach < length ? length : tooLong);
            if (safe > CloseShare * tooLong || (safe > 0 && !hasGained))
            {
                break;
            }

            // The geometric mean is exact for a quadratic bend; a steeper one would make it far too short.
            length = safe > 0 ? Math.Max(Math.Sqrt(safe * tooLong), tooLong / LargestCut) : tooLong / 2;
        }

        return safe;
    }

    private bool TryDrawChord(double length)
    {
        var scaled = length / (1 + length * Step.Tau);
        if (!problem.TryRemainder(Direction.X, scaled, remainder))
        {
            return false;
        }

        Vectors.Combine(1, tangent, -scaled, remainder, Step.S);
        return true;
    }
}
