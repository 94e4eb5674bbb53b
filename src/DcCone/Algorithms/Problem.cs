using System.Collections.Immutable;
using DcCone.Algorithms;
using DcCone.Decomposition;

namespace DcCone;

/// <summary>
/// An objective and its constraints. A problem is immutable and safe to share between threads. It is compiled at its first solve,
/// and later solves, with other starts or parameters, reuse that work.
/// </summary>
public sealed class Problem
{
    private readonly ImmutableList<Constraint> constraints;
    private readonly int sense;

    private Problem(Expression objective, int sense, ImmutableList<Constraint> constraints)
    {
        ArgumentNullException.ThrowIfNull(objective);
        if (!objective.IsScalar)
        {
            throw new ArgumentException($"The objective {objective} is {objective.Shape}; it must be a scalar. Use Sum, Trace, Max or a norm.");
        }

        (Objective, this.sense, this.constraints) = (objective, sense, constraints);
        Compiled = new(objective, sense, constraints);
    }

    /// <summary>The objective, as it was given.</summary>
    public Expression Objective { get; }

    /// <summary>The constraints, in the order they were given.</summary>
    public IReadOnlyList<Constraint> Constraints => constraints;

    internal CompiledProblem Compiled { get; }

    /// <summary>The problem of minimising a scalar.</summary>
    public static Problem Minimize(Expression objective) => new(objective, 1, []);

    /// <summary>The problem of maximising a scalar.</summary>
    public static Problem Maximize(Expression objective) => new(objective, -1, []);

    /// <summary>A new problem with these constraints added. This one does not change.</summary>
    public Problem SubjectTo(params IEnumerable<Constraint> constraints)
    {
        ArgumentNullException.ThrowIfNull(constraints);
        return new(Objective, sense, this.constraints.AddRange(
            constraints.Select(constraint => constraint ?? throw new ArgumentException("A constraint is null.", nameof(constraints)))));
    }

    /// <summary>
    /// Finds a critical point, or for a convex problem the optimum, in one step. Limits, cancellation, infeasibility and numerical
    /// trouble are statuses of the result, which holds the best point found.
    /// </summary>
    /// <exception cref="ArgumentException">The model cannot be decomposed, or the options do not fit it.</exception>
    /// <exception cref="NotSupportedException">The chosen solver lacks a cone that the model needs.</exception>
    public Solution Solve(SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        new Search(new SolveContext(Compiled, options ?? new(), cancellationToken)).Run();

    /// <summary>Tests the optimality conditions at any point, whoever found it.</summary>
    /// <param name="point">A value for every variable.</param>
    /// <param name="penalty">If given, the τ for which to test generalised t-criticality, with t = τ times the cones' interior point.</param>
    /// <param name="options">The parameters, the solver and the feasibility tolerance to use.</param>
    public OptimalityReport Check(Assignment point, double? penalty = null, SolveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(point);
        var settings = (options ?? new()) with { Algorithm = new AdaptiveDca(), TimeLimit = null };
        return PointCheck.Report(new SolveContext(Compiled, settings, CancellationToken.None), point, penalty);
    }

    /// <summary>The decomposition that a solve uses, as text: which parts are convex, and what happens to each nonlinear term.</summary>
    /// <param name="parameters">The parameters' values, if the problem has any.</param>
    public string Explain(Assignment? parameters = null) =>
        Explanation.Of(Compiled.Get(new AdaptiveDca().KindOf(hasQuadraticObjective: true), parameters).Model, Objective);
}
