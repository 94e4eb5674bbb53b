namespace DcCone.Conic;

/// <summary>A solver's memory and analysis for one structure: the same cones and patterns. One thread uses it at a time.</summary>
public abstract class ConicWorkspace : IDisposable
{
    private readonly ConicProblem structure;
    private bool disposed;

    /// <summary>Fixes the structure that every solve must have.</summary>
    protected ConicWorkspace(ConicProblem structure)
    {
        ArgumentNullException.ThrowIfNull(structure);
        this.structure = structure;
    }

    /// <summary>Loads a problem's numbers and solves it, with no new analysis. A limit or a cancellation is a status, not an exception.</summary>
    /// <exception cref="ArgumentException">The problem's structure is not the workspace's.</exception>
    public ConicSolution Solve(ConicProblem problem, ConicOptions? options = null, CancellationToken cancellationToken = default)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        ArgumentNullException.ThrowIfNull(problem);
        if (!structure.HasSameStructure(problem))
        {
            throw new ArgumentException(
                "The problem's cones or patterns differ from the workspace's. Change numbers with ConicProblem.With, or create a new workspace.",
                nameof(problem));
        }

        return SolveCore(problem, options ?? new ConicOptions(), cancellationToken);
    }

    /// <inheritdoc/>
    public void Dispose()
    {
        Dispose(true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Solves a problem whose structure is the workspace's.</summary>
    protected abstract ConicSolution SolveCore(ConicProblem problem, ConicOptions options, CancellationToken cancellationToken);

    /// <summary>Releases what the workspace holds. An override calls this one too.</summary>
    protected virtual void Dispose(bool disposing) => disposed = true;
}
