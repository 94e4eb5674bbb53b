using DcCone.Conic;

namespace DcCone.OrTools;

/// <summary>Keeps one native model for all solves of a structure.</summary>
internal sealed class OrToolsWorkspace(ConicProblem structure, OrToolsEngine engine) : ConicWorkspace(structure)
{
    private Relaxation? relaxation;
    private Candidate? last;

    protected override ConicSolution SolveCore(ConicProblem problem, ConicOptions options, CancellationToken cancellationToken)
    {
        var budget = new Budget(options, cancellationToken);

        // OR-Tools cannot delete rows, so a solve that must not depend on earlier cuts needs a new model.
        if (relaxation is { HasCuts: true } && !options.WarmStart)
        {
            Release();
        }

        relaxation ??= new Relaxation(problem, engine);
        relaxation.Load(problem);
        var loop = new CuttingLoop(problem, relaxation, options, budget);
        var solution = loop.Run(options.WarmStart ? last : null);
        last = solution.Status == SolveStatus.Optimal ? loop.Best : null;
        return solution;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            Release();
        }

        base.Dispose(disposing);
    }

    private void Release()
    {
        relaxation?.Dispose();
        relaxation = null;
    }
}
