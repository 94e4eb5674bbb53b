namespace DcCone.Conic;

/// <summary>The immutable result of a convex solve, in the signs of <see cref="ConicProblem"/>.</summary>
/// <param name="status">How the solve ended.</param>
/// <param name="primal">x.</param>
/// <param name="slack">s.</param>
/// <param name="dual">z.</param>
public sealed class ConicSolution(SolveStatus status, ReadOnlySpan<double> primal, ReadOnlySpan<double> slack, ReadOnlySpan<double> dual)
{
    private readonly double[] primal = primal.ToArray();
    private readonly double[] slack = slack.ToArray();
    private readonly double[] dual = dual.ToArray();

    /// <summary>How the solve ended. A convex solver never returns Critical or LocallyInfeasible.</summary>
    public SolveStatus Status { get; } = status;

    /// <summary>x: the best point found. When the status is Unbounded, a ray with Px = 0, −Ax in K and qᵀx = −1.</summary>
    public ReadOnlySpan<double> Primal => primal;

    /// <summary>s, which equals b − Ax − G(x) up to the primal residual.</summary>
    public ReadOnlySpan<double> Slack => slack;

    /// <summary>
    /// z in K*: the optimal value falls at the rate z as b grows. When the status is Infeasible, a ray with Aᵀz = 0 and bᵀz = −1.
    /// </summary>
    public ReadOnlySpan<double> Dual => dual;

    /// <summary>½xᵀPx + qᵀx + r; +∞ when the status is Infeasible, and −∞ when it is Unbounded.</summary>
    public required double Objective { get; init; }

    /// <summary>The largest of the relative primal residual, dual residual and gap, on the problem's own unscaled data.</summary>
    public required double Accuracy { get; init; }

    /// <summary>The number of iterations, as the solver counts them.</summary>
    public required int Iterations { get; init; }

    /// <summary>Why the solve ended, with the numbers that decided it.</summary>
    public required string Message { get; init; }

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"{Status}: objective {Objective:G10} after {Iterations} iterations. {Message}");
}
