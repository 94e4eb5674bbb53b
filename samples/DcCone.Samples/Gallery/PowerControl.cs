using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>
/// Transmit powers for radio links that disturb each other. A link's rate, log₂(1 + signal / (noise + interference)), is the
/// difference of two logarithms. Gains are relative to the noise.
/// </summary>
internal sealed class PowerControl() : Sample("power-control", "Transmit powers for interfering links. Reports the sum rate in bit/s/Hz.")
{
    public override int DefaultStarts => 10;

    protected override Symbol[] Inputs => [Links];

    private Option<int> Links { get; } = Options.Integer("--links", "The number of links.", 10, most: 1000);

    public static Problem Model(VectorVariable power, Matrix<double> gains)
    {
        var crossGains = gains - Matrix<double>.Build.DenseOfDiagonalVector(gains.Diagonal());
        return Problem
            .Maximize(Sum(Log(1 + gains * power) - Log(1 + crossGains * power)) / Math.Log(2))
            .SubjectTo(power >= 0, power <= 1);
    }

    /// <summary>Entry (i, j) is the gain from transmitter j to receiver i. It falls with the cube of their distance.</summary>
    public static Matrix<double> Data(int links, int seed)
    {
        var random = new Random(seed);
        var transmitters = Math.Sqrt(links) * random.Uniform(links, 2);
        var receivers = transmitters + 0.4 * random.Gaussian(links, 2).NormalizeRows(2);
        return Matrix<double>.Build.Dense(links, links, (i, j) => 10 / Math.Pow(0.1 + (receivers.Row(i) - transmitters.Row(j)).L2Norm(), 3));
    }

    public override Outcome Run(Runner runner)
    {
        var links = runner.Value(Links);
        var power = Variable.Vector("power", links);
        var problem = Model(power, Data(links, runner.Seed));
        var solution = runner.Solve(problem, feasibleStart: random => new() { [power] = random.Uniform(links, 1).Column(0) });

        var fullPower = new Assignment { [power] = Vector<double>.Build.Dense(links, 1) };
        return new(solution)
        {
            Variables = [new("power", solution[power])],
            Notes = [$"With every link at full power the sum rate is {fullPower.Evaluate(problem.Objective)[0, 0]:G6}."],
            Picture = () => new("Power control", "link", "share of full power", new Dots(solution[power])),
        };
    }
}
