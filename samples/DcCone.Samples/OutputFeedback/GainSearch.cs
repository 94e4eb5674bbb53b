using System.Runtime.ExceptionServices;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>A gain, its closed loop's true abscissa and measure, and the solve that gave it.</summary>
internal sealed record Design(Matrix<double> Gain, bool IsStable, double Abscissa, double Value, Solution? Solution)
{
    /// <summary>Whether the last round stopped by itself or gained next to nothing.</summary>
    public bool IsSettled { get; init; }

    /// <summary>Whether the round's own bound on the gain stopped it.</summary>
    public bool IsHeldBack { get; init; }
}

/// <summary>
/// Searches for a gain from several starts. Each is first stabilised, and then improved in short rounds. A round certifies the
/// present gain afresh and solves the bilinear problem from there; its result counts only if the true measure fell.
/// </summary>
internal sealed class GainSearch(Runner runner, Plant plant, Goal goal, bool forbidsFeedthrough)
{
    private const int StabilizingRound = 20;
    private const int ShortRound = 40;
    private const int LongRound = 80;
    private const int Finalists = 2;
    private const int MostStabilizingRounds = 12;
    private const int MostRounds = 6;
    private const int StartsWhileUnstable = 3;

    // A round that gains less than this share has settled.
    private const double LeastGain = 1e-4;

    // Stabilising goes on to this abscissa while it gains: a barely stable loop has a huge norm and is a slow start.
    private const double WantedAbscissa = -0.1;

    // Without a bound, many plants reward ever larger gains with ever smaller returns, and the numbers become useless.
    private const double LargestGain = 1e4;
    private const double AtTheBound = 0.99;

    private static readonly double[] Spreads = [1e3, 0.1, 0.01, 1, 10, 100];

    private readonly MatrixVariable gain = Variable.Matrix("K", plant.Inputs, plant.Outputs);
    private readonly Goal decay = Goal.Abscissa(plant);

    private bool IsStopped => runner.Cancellation.IsCancellationRequested || runner.TimeLeft == TimeSpan.Zero;

    /// <summary>Gives every start one short round, and the best two the long ones. While no start is stable, it draws more.</summary>
    public Design Run()
    {
        var starts = runner.Options.Starts;
        var designs = new List<Design>();
        while (designs.Count < StartsWhileUnstable * starts && !designs.Exists(design => design.IsStable))
        {
            designs.AddRange(Ranked(Enumerable.Range(designs.Count, starts), index => Improve(Stabilize(Draw(index)), 1, ShortRound)));
        }

        return Ranked(designs.OrderBy(Rank).Take(Finalists), design => Improve(design, MostRounds, LongRound))[0];
    }

    private static (bool, double, double) Rank(Design design) => (!design.IsStable, design.Value, design.Abscissa);

    // An exception leaves as it was thrown, so that a cone which the solver lacks is still one line of error.
    private List<Design> Ranked<T>(IEnumerable<T> inputs, Func<T, Design> search)
    {
        try
        {
            return [.. inputs.ToArray().AsParallel().AsOrdered().WithDegreeOfParallelism(Math.Min(runner.Threads, Environment.ProcessorCount))
                .Select(search).ToList().OrderBy(Rank)];
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
            throw;
        }
    }

    // Start 0 is the open loop. The others are random gains that move the poles by a multiple of their own size, small ones first.
    private Design Draw(int index)
    {
        var size = index == 0 ? 0 : (plant.A.L2Norm() + 1) / (plant.B.L2Norm() * plant.C.L2Norm()) * Spreads[index % Spreads.Length];
        var random = new Random(unchecked((runner.Seed * 7919) + index));
        var drawn = (double.IsFinite(size) ? Math.Min(size, LargestGain / 10) : 0) * random.Gaussian(plant.Inputs, plant.Outputs);
        if (forbidsFeedthrough && plant.Close(drawn).HasFeedthrough)
        {
            drawn = runner.Solve(Problem.Minimize(SumSquares(gain - drawn))
                .SubjectTo(Goal.NoFeedthrough(plant, gain)), new() { Threads = 1 })[gain];
        }

        return Judge(drawn, null);
    }

    private Design Stabilize(Design design)
    {
        for (var round = 0; round < MostStabilizingRounds && design.Abscissa > WantedAbscissa && !IsStopped; round++)
        {
            var problem = decay.Model(gain);
            problem = problem.SubjectTo(problem.Objective >= 2 * WantedAbscissa).SubjectTo(forbidsFeedthrough ? [Goal.NoFeedthrough(plant, gain)] : []);
            var next = Round(problem, decay.Certificate!(design.Gain), design, StabilizingRound, growth: 2);
            var progress = design.Abscissa - next.Abscissa;
            design = progress > 0 ? next : design;
            if (progress < (design.IsStable ? 0.3 : 0.01) * Math.Abs(design.Abscissa))
            {
                break;
            }
        }

        return design;
    }

    private Design Improve(Design design, int rounds, int length)
    {
        for (var round = 0; round < rounds && design is { IsStable: true, IsSettled: false } && double.IsFinite(design.Value)
            && !IsStopped; round++)
        {
            var start = goal.Certificate?.Invoke(design.Gain)
                ?? runner.Solve(goal.Model(design.Gain), new() { Solver = runner.Solver, Threads = 1 }).Point;
            var next = Round(goal.Model(gain), start, design, length, growth: 4);
            var isSettled = (next.Solution!.Status == SolveStatus.Critical && !next.IsHeldBack) || design.Value - next.Value <= LeastGain * Math.Abs(design.Value);
            design = (next.Value <= design.Value ? next : design) with { IsSettled = isSettled };
        }

        return design;
    }

    // A round bounds the gain by a multiple of its present size. A leap to a high gain is often a trap: the measure is flat there.
    private Design Round(Problem problem, Assignment start, Design from, int iterations, double growth)
    {
        start[gain] = from.Gain;
        var bound = Math.Min(LargestGain, growth * Math.Max(1, Size(from.Gain)));
        var options = runner.Options with { Start = start, Starts = 1, Threads = 1, MaxIterations = iterations };
        var solution = runner.Solve(problem.SubjectTo(gain <= bound, gain >= -bound), options);
        return Judge(solution[gain], solution) with { IsHeldBack = bound < LargestGain && Size(solution[gain]) > AtTheBound * bound };

        static double Size(Matrix<double> matrix) => matrix.Enumerate().Max(Math.Abs);
    }

    private Design Judge(Matrix<double> value, Solution? solution)
    {
        var loop = plant.Close(value);
        return new(value, loop.IsStable, loop.Abscissa, goal.Measure(loop), solution);
    }
}
