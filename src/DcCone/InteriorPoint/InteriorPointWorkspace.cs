using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>
/// The workspace of <see cref="InteriorPointSolver"/>. It analyses again only if new numbers break a matrix variable's map.
/// </summary>
internal sealed class InteriorPointWorkspace(ConicProblem structure, long memoryLimit) : ConicWorkspace(structure)
{
    private PathFollower follower = new(structure, new MemoryBudget(memoryLimit));

    protected override ConicSolution SolveCore(ConicProblem problem, ConicOptions options, CancellationToken cancellationToken)
    {
        using var context = new RunContext(options, cancellationToken);
        if (!follower.TryLoad(problem))
        {
            follower = new PathFollower(problem, new MemoryBudget(memoryLimit));
        }

        return follower.Solve(context);
    }
}
