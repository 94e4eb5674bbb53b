using System.Diagnostics.CodeAnalysis;
using DcCone.Conic;
using static System.FormattableString;

namespace DcCone.InteriorPoint;

/// <summary>The analysis and the memory of <see cref="InteriorPointSolver"/> for one structure, and its main loop.</summary>
internal sealed class InteriorPointWorkspace : ConicWorkspace
{
    private const int DefaultIterations = 200;

    /// <summary>The bytes that iterates, directions and the analysis take per variable or row, and per stored entry of the data.</summary>
    private const int BytesPerCoordinate = 300;
    private const int BytesPerEntry = 60;

    private readonly long memoryLimit;
    private ScaledProblem scaled;
    private List<(Func<CompressedMatrix, bool> Test, bool Answer)> assumptions;
    private SchurScratch scratch;
    private ReducedMatrix matrix;
    private Stepper stepper;
    private Assessor assessor;
    private Progress progress;

    public InteriorPointWorkspace(ConicProblem problem, long memoryLimit)
        : base(problem)
    {
        this.memoryLimit = memoryLimit;
        Analyze(problem);
    }

    protected override ConicSolution SolveCore(ConicProblem problem, ConicOptions options, CancellationToken cancellationToken)
    {
        using var context = new RunContext(options, cancellationToken);
        Load(problem, context);
        try
        {
            return stepper.TryStartCold(context) ? Iterate(context) : progress.Conclude(Obstacle("No starting point was found"));
        }
        catch (OperationCanceledException exception) when (context.Raised(exception))
        {
            return progress.Report(
                context.Interruption,
                context.Interruption == SolveStatus.Cancelled ? "The solve was cancelled" : Invariant($"The time limit of {options.TimeLimit?.TotalSeconds} s was reached"));
        }
    }

    private ConicSolution Iterate(RunContext context)
    {
        var limit = context.Options.MaxIterations ?? DefaultIterations;
        for (; ; progress.Iterations++)
        {
            var assessment = assessor.Assess(stepper.Current);
            progress.Record(stepper.Current, assessment);
            if (progress.IsSolved || progress.IsRefuted || progress.IsStalled)
            {
                return progress.Conclude("Progress stalled");
            }

            if (progress.Iterations >= limit)
            {
                return progress.Report(SolveStatus.IterationLimit, Invariant($"The limit of {limit} iterations was reached"));
            }

            context.ThrowIfInterrupted();
            if (!stepper.TryStep(assessment, context))
            {
                return progress.Conclude(Obstacle("No further step was found"));
            }
        }
    }

    private string Obstacle(string finding) => scaled.FailedTerm is { } term ? $"{finding} at which {term.Name} is finite" : finding;

    [MemberNotNull(nameof(scaled), nameof(assumptions), nameof(scratch), nameof(matrix), nameof(stepper), nameof(assessor), nameof(progress))]
    private void Analyze(ConicProblem problem)
    {
        var budget = new MemoryBudget(memoryLimit);
        budget.Reserve(BlockPlanner.ScalingBytes(problem.Cone) + BytesPerCoordinate * ((double)problem.Matrix.Rows + problem.Matrix.Columns)
            + BytesPerEntry * ((double)problem.Matrix.Entries.Length + problem.Quadratic.Entries.Length));
        var (model, memory) = (new ScaledProblem(problem, budget), new SchurScratch());
        model.Load(problem);
        model.DropSmoothTerms();
        var planner = new BlockPlanner(problem, model, budget);
        var cone = new BlockProduct(planner.CreateBlocks(memory));
        memory.Allocate(budget);
        var reduced = new ReducedSystem(model, cone, planner.IsEliminated, budget);
        (scaled, assumptions, scratch, matrix) = (model, planner.Assumptions, memory, reduced.Matrix);
        (stepper, assessor, progress) = (new Stepper(model, cone, reduced), new Assessor(model), new Progress(model));
    }

    /// <summary>Loads the numbers. Only if they break the diagonal map of a matrix variable is the problem analysed again.</summary>
    private void Load(ConicProblem problem, RunContext context)
    {
        scaled.Load(problem);
        scaled.DropSmoothTerms();
        if (!assumptions.TrueForAll(assumption => assumption.Test(scaled.Jacobian) == assumption.Answer))
        {
            Analyze(problem);
        }

        scratch.ProvideFor(context.Threads);
        matrix.ProvideFor(context.Threads);
        assessor.Load();
        progress.Begin(context.Options.Tolerance);
    }
}
