using System.Diagnostics.CodeAnalysis;
using DcCone.Conic;
using static System.FormattableString;

namespace DcCone.InteriorPoint;

/// <summary>The analysis and the memory of <see cref="InteriorPointSolver"/> for one structure, and its main loop.</summary>
internal sealed class InteriorPointWorkspace : ConicWorkspace
{
    private const int DefaultIterations = 200;

    /// <summary>The iterations in which a warm run must come near a solution, and the factor by which it may miss the accuracy of the last solve.</summary>
    private const int WarmIterations = 30;
    private const double WarmLoss = 100;

    /// <summary>A solution gets these centring steps if an iteration takes few operations and the tolerance shows that digits matter.</summary>
    private const int CentringSteps = 2;
    private const double CheapIteration = 2e5;
    private const double CentringTolerance = 1e-7;

    /// <summary>The bytes that iterates, directions and the analysis take per variable or row, and per stored entry of the data.</summary>
    private const int BytesPerCoordinate = 300;
    private const int BytesPerEntry = 60;

    private readonly long memoryLimit;
    private ScaledProblem scaled;
    private List<Predicate<CompressedMatrix>> assumptions;
    private SchurScratch scratch;
    private ReducedMatrix matrix;
    private Stepper stepper;
    private Assessor assessor;
    private Progress progress;
    private NewtonSystem newton;
    private ColdStart coldStart;
    private WarmStart warmStart;
    private double lastAccuracy;
    private int centringSteps;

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
            var solution = Run(context);
            if (solution.Status is SolveStatus.Optimal or SolveStatus.Inaccurate)
            {
                warmStart.Remember(progress.Best);
                lastAccuracy = solution.Accuracy;
            }

            return solution;
        }
        catch (OperationCanceledException exception) when (context.Raised(exception))
        {
            return progress.Report(
                context.Interruption,
                context.Interruption == SolveStatus.Cancelled ? "The solve was cancelled" : Invariant($"The time limit of {options.TimeLimit?.TotalSeconds} s was reached"));
        }
    }

    /// <summary>A warm run that ends clearly worse than the last solve did, or takes too long, is followed by a cold one.</summary>
    private ConicSolution Run(RunContext context)
    {
        var limit = context.Options.MaxIterations ?? DefaultIterations;
        var isWarm = context.Options.WarmStart && warmStart.TryStart(stepper.Current, context);
        warmStart.Forget();
        if (isWarm && Iterate(limit, isWarm: true, context) is { } warmEnd
            && (progress.IsRefuted || progress.BestAssessment.Merit <= WarmLoss * Math.Max(context.Options.Tolerance, lastAccuracy)))
        {
            return progress.Conclude(warmEnd);
        }

        var end = isWarm && progress.Iterations >= limit ? null
            : coldStart.TryStart(stepper.Current, context) ? Iterate(limit, isWarm: false, context)
            : Obstacle("No starting point was found");
        return end is null
            ? progress.Report(SolveStatus.IterationLimit, Invariant($"The limit of {limit} iterations was reached"))
            : progress.Conclude(end);
    }

    /// <summary>Iterates from the current point. Returns why it could go no further, or null at the limit.</summary>
    private string? Iterate(int limit, bool isWarm, RunContext context)
    {
        progress.Restart(isWarm);
        newton.Reset();
        for (var isExhausted = false; ; progress.Iterations++, isExhausted = stepper.IsExhausted)
        {
            var assessment = assessor.Assess(stepper.Current);
            progress.Record(stepper.Current, assessment, isExhausted);
            if (progress.IsSolved)
            {
                Centre(assessment, limit, context);
            }

            if (progress.IsSolved || progress.IsRefuted || progress.IsStalled)
            {
                return Obstacle("No further progress was made");
            }

            if (progress.Iterations >= limit || (isWarm && progress.Iterations >= WarmIterations && !progress.IsNearSolution))
            {
                return null;
            }

            context.ThrowIfInterrupted();
            if (!stepper.TryStep(assessment, context))
            {
                return Obstacle("No further step was found");
            }
        }
    }

    private void Centre(Assessment assessment, int limit, RunContext context)
    {
        for (var step = 0; step < centringSteps && context.Options.Tolerance <= CentringTolerance && progress.Iterations < limit; step++)
        {
            progress.Iterations++;
            if (!stepper.TryCentre(assessment, context) || !progress.TryReplace(stepper.Current, assessment = assessor.Assess(stepper.Current)))
            {
                return;
            }
        }
    }

    private string Obstacle(string finding) => scaled.FailedTerm is { } term ? $"{finding}, and {term.Name} was not finite at a trial point" : finding;

    [MemberNotNull(nameof(scaled), nameof(assumptions), nameof(scratch), nameof(matrix), nameof(stepper), nameof(assessor), nameof(progress))]
    [MemberNotNull(nameof(newton), nameof(coldStart), nameof(warmStart))]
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
        var isCurved = model.IsSmooth || Array.Exists(cone.Blocks, block => block is not (ZeroBlock or NonnegativeBlock));
        centringSteps = isCurved && reduced.Matrix.Flops + cone.Work <= CheapIteration ? CentringSteps : 0;

        // The correctors of exponential and power cones do not hasten centring, so these take a step more.
        centringSteps += centringSteps > 0 && Array.Exists(cone.Blocks, block => block is NonsymmetricBlock) ? 1 : 0;
        (scaled, assumptions, scratch, matrix) = (model, planner.Assumptions, memory, reduced.Matrix);
        (newton, coldStart, warmStart) = (new NewtonSystem(model, cone, reduced), new ColdStart(model, cone, reduced), new WarmStart(model, cone));
        (stepper, assessor, progress) = (new Stepper(model, cone, newton), new Assessor(model), new Progress(model));
    }

    /// <summary>Loads the numbers. Only if they break the diagonal map of a matrix variable is the problem analysed again.</summary>
    private void Load(ConicProblem problem, RunContext context)
    {
        scaled.Load(problem);
        scaled.DropSmoothTerms();
        if (!assumptions.TrueForAll(holds => holds(scaled.Jacobian)))
        {
            Analyze(problem);
        }

        scratch.ProvideFor(context.Threads);
        matrix.ProvideFor(context.Threads);
        assessor.Load();
        progress.Begin(context.Options.Tolerance);
    }
}
