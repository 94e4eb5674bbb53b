using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// Starts from the last solution. That point lies on the cones' boundary, where no step is possible, so it is moved back onto the
/// central path, as far as its residuals on the new data call for.
/// </summary>
internal sealed class WarmStart(ScaledProblem problem, BlockProduct cone)
{
    private readonly PrimalDual solution = new(problem.Variables, problem.Rows);
    private bool hasSolution;

    /// <summary>Keeps a point in the original units, because the next problem is scaled differently.</summary>
    public void Remember(PrimalDual point)
    {
        var scaling = problem.Scaling;
        Vectors.Multiply(point.X, scaling.Columns, solution.X);
        for (var i = 0; i < problem.Rows; i++)
        {
            (solution.S[i], solution.Z[i]) = (point.S[i] / scaling.Rows[i], point.Z[i] * scaling.Rows[i] / scaling.Cost);
        }

        hasSolution = true;
    }

    public void Forget() => hasSolution = false;

    /// <summary>Writes the point; false if there is none, or if the data changed too much for it to help.</summary>
    public bool TryStart(Iterate iterate, RunContext context)
    {
        var (point, scaling) = (iterate.Point, problem.Scaling);
        for (var j = 0; j < problem.Variables; j++)
        {
            point.X[j] = solution.X[j] / scaling.Columns[j];
        }

        for (var i = 0; i < problem.Rows; i++)
        {
            (point.S[i], point.Z[i]) = (solution.S[i] * scaling.Rows[i], solution.Z[i] * scaling.Cost / scaling.Rows[i]);
        }

        (point.Kappa, point.Tau) = (0, 1);
        if (!hasSolution || cone.Degree == 0 || !iterate.TryEvaluate(problem))
        {
            return false;
        }

        var (primalSize, dualSize) = (Math.Max(Vectors.Largest(point.X), 1e-8), Math.Max(Vectors.Largest(point.Z), 1e-8));
        var change = Math.Max(Vectors.Largest(iterate.Residual.Primal) / primalSize, Vectors.Largest(iterate.Residual.Dual) / dualSize);
        var effect = 0.0;
        for (var i = 0; i < problem.Rows; i++) effect += Math.Abs(iterate.Residual.Primal[i] * point.Z[i]);
        for (var j = 0; j < problem.Variables; j++) effect += Math.Abs(iterate.Residual.Dual[j] * point.X[j]);
        var mu = (1 * effect * Math.Pow(Math.Min(1, change), 0) + 10 * iterate.Complementarity) / cone.Degree;
        if (change > 1e9)
        {
            return false;
        }

        foreach (var block in cone.Blocks)
        {
            context.Token.ThrowIfCancellationRequested();
            block.Recentre(point, mu, 1 > 0 ? primalSize / dualSize : 1);
        }

        point.Kappa = Dense.Dot(point.S, point.Z) / cone.Degree;
        return cone.TryAccept(point, context) && iterate.TryEvaluate(problem);
    }
}
