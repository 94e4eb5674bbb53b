using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>Bits of ±1 sent through a noisy linear channel. The equality x² = 1 states the choice without integer variables.</summary>
internal sealed class BooleanLeastSquares() : Sample("boolean-least-squares", "Bits from a noisy linear channel. Reports the squared residual.")
{
    public override int DefaultStarts => 10;

    protected override Symbol[] Inputs => [Bits, Noise];

    private Option<int> Bits { get; } = Options.Integer("--bits", "The number of bits, and of received values.", 40, most: 2000);

    private Option<double> Noise { get; } = Options.Number("--noise", "The standard deviation of the noise.", 0.2);

    public static Problem Model(VectorVariable x, Matrix<double> A, Vector<double> received) => Problem
        .Minimize(SumSquares(A * x - received))
        .SubjectTo(Square(x) == 1);

    public static (Matrix<double> A, Vector<double> Sent, Vector<double> Received) Data(int bits, double noise, int seed)
    {
        var random = new Random(seed);
        var A = random.Gaussian(bits, bits) / Math.Sqrt(bits);
        var sent = random.Gaussian(bits).PointwiseSign();
        return (A, sent, A * sent + noise * random.Gaussian(bits));
    }

    public override Outcome Run(Runner runner)
    {
        var bits = runner.Value(Bits);
        var (A, sent, received) = Data(bits, runner.Value(Noise), runner.Seed);
        var x = Variable.Vector("x", bits);
        var solution = runner.Solve(Model(x, A, received), feasibleStart: random => new() { [x] = random.Gaussian(bits).PointwiseSign() });

        var (wrong, residual) = (solution[x].PointwiseMultiply(sent).Count(product => product <= 0), A * sent - received);
        return new(solution)
        {
            Variables = [new("x", solution[x])],
            Notes = [$"{wrong} of {bits} bits differ from those sent, whose squared residual is {residual * residual:G6}."],
            Picture = () => new(
                "Boolean least squares", "bit", "", new Dots(sent, IsHollow: true) { Label = "sent" }, new Dots(solution[x]) { Label = "found" }),
        };
    }
}
