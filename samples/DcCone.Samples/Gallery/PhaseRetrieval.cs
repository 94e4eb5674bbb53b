using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;
using Complex = System.Numerics.Complex;

namespace DcCone.Samples;

/// <summary>
/// A complex signal z from the intensities |Az|² alone. Variables are real, so x stacks the real parts of z on the imaginary ones,
/// and two real matrices give the two parts of Az.
/// </summary>
internal sealed class PhaseRetrieval() : Sample("phase-retrieval", "A complex signal from intensities alone. Reports the l1 misfit.")
{
    public override int DefaultStarts => 4;

    protected override Symbol[] Inputs => [Length, Measurements];

    private Option<int> Length { get; } = Options.Integer("--length", "The length of the signal.", 16, most: 1000);

    private Option<int> Measurements { get; } = Options.Integer("--measurements", "The number of intensities.", 96, most: 10_000);

    public static Problem Model(VectorVariable x, Matrix<double> real, Matrix<double> imaginary, Vector<double> intensities) =>
        Problem.Minimize(Norm1(Square(real * x) + Square(imaginary * x) - intensities));

    public static (Matrix<double> Real, Matrix<double> Imaginary, Vector<double> Signal) Data(int length, int measurements, int seed)
    {
        var random = new Random(seed);
        var (B, C) = (random.Gaussian(measurements, length), random.Gaussian(measurements, length));
        return (B.Append(-C), C.Append(B), random.Gaussian(2 * length).Normalize(2));
    }

    public override Outcome Run(Runner runner)
    {
        var (real, imaginary, signal) = Data(runner.Value(Length), runner.Value(Measurements), runner.Seed);
        var x = Variable.Vector("x", signal.Count);
        var solution = runner.Solve(Model(x, real, imaginary, (real * signal).PointwisePower(2) + (imaginary * signal).PointwisePower(2)));

        // Intensities leave one common phase open, so the result is turned to face the planted signal.
        var (planted, found) = (ToComplex(signal), ToComplex(solution[x]));
        found *= Complex.FromPolarCoordinates(1, found.ConjugateDotProduct(planted).Phase);
        return new(solution)
        {
            Variables = [new("x", solution[x])],
            Notes = [$"Up to a common phase, the relative error from the planted signal is {(found - planted).L2Norm():0.0e+0}."],
            Picture = () => new(
                "Phase retrieval",
                "real part",
                "imaginary part",
                new Dots(planted.Real(), planted.Imaginary(), IsHollow: true) { Label = "planted" },
                new Dots(found.Real(), found.Imaginary()) { Label = "found" })
            { IsToScale = true },
        };
    }

    private static Vector<Complex> ToComplex(Vector<double> x) => Vector<Complex>.Build.Dense(x.Count / 2, i => new(x[i], x[x.Count / 2 + i]));
}
