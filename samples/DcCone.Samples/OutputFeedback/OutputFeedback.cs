using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Samples;

/// <summary>Static output feedback u = Ky. The models are in <see cref="Goal"/>, and <see cref="GainSearch"/> drives them.</summary>
internal sealed class OutputFeedback()
    : Sample("output-feedback", "A static gain that stabilises a plant. Reports the closed loop's true norm or abscissa.")
{
    public override int DefaultStarts => 4;

    protected override Symbol[] Inputs => [PlantPath, Objective];

    private Option<string?> PlantPath { get; } =
        Options.File("--plant", "A JSON file with A, B1, B, C1, C, D11, D12 and D21. The default is a pendulum.");

    private Option<string> Objective { get; } = Options.Choice("--objective", "What to minimise.", "hinf", "h2", "abscissa");

    public override Outcome Run(Runner runner)
    {
        var given = runner.Value(PlantPath) is { } path ? PlantFile.Read(path) : Plant.Pendulum();
        var (plant, objective) = (given.Balanced(), runner.Value(Objective));
        var goal = objective switch
        {
            "hinf" => Goal.HInfinity(plant),
            "h2" => Goal.H2(plant),
            _ => Goal.Abscissa(plant),
        };
        var design = new GainSearch(runner, plant, goal, forbidsFeedthrough: objective == "h2").Run();

        var loop = given.Close(design.Gain);
        var (status, message) = Verdict(runner, design, goal);
        return (design.Solution is { } solution ? new Outcome(solution) : new(status, 0, 0, message)) with
        {
            Status = status,
            Message = message,
            Objective = goal.Measure(loop),
            Violation = Math.Max(0, loop.Abscissa),
            Runs = [],
            Variables = [new("K", design.Gain)],
            Notes = [$"The closed loop's {goal.Name} is {goal.Measure(loop):G8}. Its slowest pole has the real part {loop.Abscissa:G4}."],
            Picture = () => new(
                "Poles",
                "real part",
                "imaginary part",
                Poles(given.A) with { IsHollow = true, Label = "open loop" },
                Poles(loop.A) with { Label = "closed loop" }),
        };
    }

    private static (SolveStatus Status, string Message) Verdict(Runner runner, Design design, Goal goal)
    {
        var (status, message) = !design.IsStable ? (SolveStatus.LocallyInfeasible, "No stabilising gain was found. One may still exist.")
            : !double.IsFinite(design.Value)
                ? (SolveStatus.LocallyInfeasible, $"The gain stabilises, but none was found with a finite {goal.Name}.")
            : design.Solution?.Status == SolveStatus.Critical && design.IsSettled ? (SolveStatus.Critical, design.Solution.Message)
            : design.IsSettled ? (SolveStatus.Inaccurate, $"The gain stabilises. The last round gained next to nothing in the {goal.Name}.")
            : (SolveStatus.IterationLimit, $"The gain stabilises. The {goal.Name} was still falling in the last round.");
        return (runner.Cancellation.IsCancellationRequested ? SolveStatus.Cancelled
            : runner.TimeLeft == TimeSpan.Zero ? SolveStatus.TimeLimit : status, message);
    }

    private static Dots Poles(Matrix<double> matrix)
    {
        var poles = matrix.Evd(Symmetricity.Asymmetric).EigenValues;
        return new(poles.Select(pole => pole.Real), poles.Select(pole => pole.Imaginary));
    }
}
