using DcCone.Numerics;

namespace DcCone.InteriorPoint;

internal sealed class Stepper
{
    private const double Reg = 1e-12, RegD = 1e-12, Rel = 1e-15, Allow = 1e-3, AllowA = 1e-1;
    private const double Frac = 0.99, FracLo = 0.9, Esc = 100, Wt = 0.1, SigMax = 1;

    private readonly ScaledProblem problem;
    private readonly BlockProduct cone;
    private readonly ReducedMatrix matrix;
    private readonly NewtonSystem newton;
    private readonly PrimalDual direction;
    private readonly double[] centering;
    private readonly Residual? curvature;
    private Iterate trial;
    private double boost;

    public Stepper(ScaledProblem problem, BlockProduct cone, ReducedSystem reduced)
    {
        var (n, m) = (problem.Variables, problem.Rows);
        (this.problem, this.cone, matrix, newton) = (problem, cone, reduced.Matrix, new NewtonSystem(problem, cone, reduced));
        (Current, trial, direction, centering) = (new Iterate(n, m), new Iterate(n, m), new PrimalDual(n, m), new double[m]);
        curvature = problem.IsSmooth ? new Residual(n, m) : null;
    }

    public Iterate Current { get; private set; }

    public bool TryStartCold(RunContext context)
    {
        var point = Current.Point;
        Array.Clear(point.Values);
        (point.Kappa, point.Tau, boost) = (1, 1, 1);
        cone.AddCentre(point, 1, 1);
        foreach (var block in cone.Blocks)
        {
            for (var i = block.Offset; block is NonnegativeBlock && i < block.Offset + block.Dimension; i++)
            {
                point.S[i] = Math.Max(1, problem.Bounds[i]);
                point.Z[i] = 1 / point.S[i];
            }
        }

        return cone.TryAccept(point, context) && Current.TryEvaluate(problem);
    }

    public bool TryStep(in Assessment assessment, RunContext context)
    {
        var point = Current.Point;
        if (!cone.TryScale(point, context))
        {
            return false;
        }

        matrix.Assemble(context);
        var (xs, zs) = (Math.Max(Vectors.Norm(point.X), 1e-30), Math.Max(Vectors.Norm(point.Z), 1e-30));
        var tol = context.Options.Tolerance;
        var dual = Math.Max(Vectors.Norm(Current.Residual.Dual), Math.Max(1e-13 * assessment.Units.Dual, Math.Min(tol * assessment.Units.Dual, Current.Total / xs)));
        var primal = Math.Max(Vectors.Norm(Current.Residual.Primal), Math.Max(1e-13 * assessment.Units.Primal, Math.Min(tol * assessment.Units.Primal, Current.Total / zs)));
        newton.Solves = 0;
        var balance = Math.Clamp(assessment.Units.Dual / assessment.Units.Primal, 1e-6, 1e6);
        boost = Math.Max(1, boost / 10);
        while (true)
        {
            if (matrix.TryFactor(new(Reg * boost * balance, RegD * boost / balance, Rel * boost), context) && newton.TryPrepare(Current, context))
            {
                break;
            }

            boost *= Esc;
            if (boost > 1e13)
            {
                return false;
            }
        }

        newton.Solve(new StepGoal(1), (AllowA * dual, AllowA * primal), direction, context);
        var theta = direction.Tau - 1;
        var affine = Expand(1, 1, context);
        var sigma = (1 - affine) * Math.Min((1 - affine) * (1 - affine), SigMax);
        var mu = sigma * Current.Total / (cone.Degree + 1);
        var weight = Math.Min(1, affine / Wt);
        cone.Correct(point, direction, (mu, weight), centering, context);
        var kappa = mu - weight * theta * direction.Kappa;
        if (curvature is not null)
        {
            Dense.AddScaled(-theta, point.Values, direction.Values);
            problem.Curvature(direction, 0.9 * affine, weight, curvature);
        }

        newton.Solve(new StepGoal(1 - sigma, centering, kappa, curvature), (Allow * dual, Allow * primal), direction, context);
        var longest = Expand(1 - sigma, 1 / FracLo, context);
        var length = Math.Min(1, longest * (FracLo + (Frac - FracLo) * Math.Min(1, longest)));
        for (var attempt = 0; attempt < 40 && length > 1e-10; attempt++, length *= 0.7)
        {
            var tau = 1 + length * direction.Tau;
            Vectors.Combine(1 / tau, point.Values, length / tau, direction.Values, trial.Point.Values);
            trial.Point.Tau = 1;
            if (cone.TryAccept(trial.Point, context) && trial.TryEvaluate(problem))
            {
                (Current, trial) = (trial, Current);
                return true;
            }
        }

        return false;
    }

    private double Expand(double reduction, double limit, RunContext context)
    {
        var (point, theta) = (Current.Point, direction.Tau - reduction);
        Dense.AddScaled(theta, point.Values, direction.Values);
        direction.Tau = theta;
        limit = theta * limit < -1 ? -1 / theta : limit;
        limit = direction.Kappa * limit < -point.Kappa ? -point.Kappa / direction.Kappa : limit;
        return cone.StepLength(point, direction, limit, context);
    }
}
