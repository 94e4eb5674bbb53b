using System.Numerics.Tensors;
using DcCone.Conic;
using DcCone.Decomposition;
using DcCone.Modeling;
using Microsoft.Extensions.Logging;

namespace DcCone.Algorithms;

/// <summary>One start's workspaces, history and best point. Every algorithm works through it.</summary>
internal sealed partial class Run(SolveContext context, int index, int threads) : IDisposable
{
    private const double ProofTolerance = 1e-8;

    private readonly Dictionary<(Relaxation, bool), Subproblem> subproblems = [];
    private readonly List<IterationRecord> history = [];
    private readonly List<string> notes = [];
    private Iterate? best;

    public SolveContext Context { get; } = context;

    public int Index { get; } = index;

    public Random Random { get; } = context.RandomOf(index);

    public Judge Judge { get; } = new(context.Main.Model, context.Parameters, context.Options.FeasibilityTolerance);

    /// <summary>Whether the user gave none of the start's values.</summary>
    public bool HasRandomStart { get; set; }

    public Iterate Best => best ?? throw new InvalidOperationException("The run has no point yet.");

    public int Iterations => history.Count;

    /// <summary>The subproblem of the chosen algorithm.</summary>
    public Subproblem Main => Open(Context.Main.Model.Kind.Relaxation, Context.Main.Model.Kind.HasProximalTerm);

    public Subproblem Open(Relaxation relaxation, bool hasProximalTerm = false)
    {
        if (!subproblems.TryGetValue((relaxation, hasProximalTerm), out var subproblem))
        {
            var template = Context.Template(relaxation, hasProximalTerm);
            subproblems[(relaxation, hasProximalTerm)] = subproblem = new(template, Context.Solver, Context.Parameters)
            {
                Observer = relaxation == Relaxation.Projection ? null : Context.Options.OnSubproblem,
            };
            var objectiveUnit = relaxation is Relaxation.Projection or Relaxation.SharedSlack ? 1 : Judge.ObjectiveUnit;
            subproblem.Scaling.SetUnits(objectiveUnit, k => Judge.Units[k]);
        }

        return subproblem;
    }

    public Step Solve(Subproblem subproblem, double[] centre, ReadOnlySpan<double> prices, double tolerance, bool warmStart = false)
    {
        var options = new ConicOptions { Tolerance = tolerance, TimeLimit = Context.TimeLeft, Threads = threads, WarmStart = warmStart };
        return subproblem.Solve(centre, prices, options, Context.Cancellation);
    }

    /// <summary>Keeps a point if it is the best so far.</summary>
    public Iterate Offer(Iterate iterate)
    {
        best = best is null || iterate.IsBetterThan(best) ? iterate : best;
        return iterate;
    }

    /// <summary>Adds a sentence to the run's final message.</summary>
    public void Note(string sentence) => notes.Add(sentence);

    /// <summary>Counts one iteration, which went from one point to another, or stayed.</summary>
    public void Record(Iterate from, Iterate to, Step step, double penalty = 0, double penaltyTerm = 0)
    {
        var sense = Context.Main.Model.Problem.Sense;
        var record = new IterationRecord
        {
            StartIndex = Index,
            Iteration = history.Count + 1,
            Objective = sense * Offer(to).Objective,
            Violation = to.Violation,
            Penalty = penalty,
            PenalizedObjective = sense * (to.Objective + penaltyTerm),
            StepLength = to.Point.Length == 0 ? 0 : TensorPrimitives.Distance<double>(from.Point, to.Point),
            SolverIterations = step.Iterations,
            Elapsed = Context.Elapsed,
            Values = Context.Options.KeepIterates ? Context.ToAssignment(to.Point) : null,
        };
        history.Add(record);
        Context.Options.Progress?.Report(record);
        if (Context.Options.Logger is { } logger)
        {
            LogIteration(logger, Index, record.Iteration, record.Objective, record.Violation, penalty);
        }
    }

    /// <summary>The ending that a limit or a cancellation forces now, if any.</summary>
    public Ending? CheckLimits() => Context.Interruption is var (status, message) ? Finish(status, message, Best)
        : Iterations >= Context.Options.MaxIterations
            ? Finish(SolveStatus.IterationLimit, $"The limit of {Iterations} iterations was reached.", Best)
        : null;

    /// <summary>The ending after a subproblem that gave no point.</summary>
    public Ending Abandon(Step step)
    {
        if (step.WasStopped)
        {
            return Finish(step.Status, Context.Interruption?.Message ?? step.Message, Best);
        }

        // The convex constraints prove infeasibility only if no linearised domain stands among them.
        var isProof = !Context.Model.Tape.Nodes.Exists(node => node is AtomNode { HasAffineArguments: false, HasDomain: true });
        return step.Status == SolveStatus.Infeasible && !Best.MeetsConvexPieces
            ? isProof || step.Model.IsConvex
                ? Finish(SolveStatus.Infeasible, $"The convex constraints and the atoms' domains have no common point. {step.Message}", Best)
                : Finish(SolveStatus.LocallyInfeasible, $"No point near the start lies in every domain. {Judge.DescribeViolation(Best)}.", Best)
            : Finish(SolveStatus.NumericalFailure, $"The convex subproblem ended as {step.Status}: {step.Message}", Best);
    }

    /// <summary>
    /// The ending after an unbounded subproblem, if that proves the problem unbounded: without slacks, the subproblem at a feasible
    /// point lies inside the problem and above its objective.
    /// </summary>
    public Ending? ProveUnbounded(Iterate current, Step ray)
    {
        var proof = !current.IsFeasible ? null : ray.Model.SlackCount == 0 ? ray : Solve(Open(Relaxation.None), current.Point, [], ProofTolerance);
        return proof?.Status == SolveStatus.Unbounded
            ? Finish(SolveStatus.Unbounded, $"The objective improves without end along a feasible ray from the point. {proof.Message}", current)
            : null;
    }

    public Ending Finish(SolveStatus status, string message, Iterate iterate) =>
        new(status, string.Join(' ', notes.Prepend(message)), iterate, Index, history.AsReadOnly());

    /// <summary>Makes an ending the run's result.</summary>
    public Solution Close(Ending ending)
    {
        if (Context.Options.Logger is { } logger)
        {
            LogEnding(logger, Index, ending.Status, ending.Message);
        }

        return new(Context, ending);
    }

    public void Dispose()
    {
        foreach (var subproblem in subproblems.Values)
        {
            subproblem.Dispose();
        }
    }

    [LoggerMessage(1, LogLevel.Debug, "Start {Start}, iteration {Iteration}: objective {Objective}, violation {Violation}, penalty {Penalty}")]
    private static partial void LogIteration(ILogger logger, int start, int iteration, double objective, double violation, double penalty);

    [LoggerMessage(2, LogLevel.Information, "Start {Start} ended as {Status}. {Reason}")]
    private static partial void LogEnding(ILogger logger, int start, SolveStatus status, string reason);
}
