using System.CommandLine;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>A sparse nonnegative signal from few linear measurements. The concave Σ√x needs fewer of them than the convex Σx.</summary>
internal sealed class SparseRecovery() : Sample("sparse-recovery", "A sparse signal from few measurements. Reports the sum of its square roots.")
{
    public override int DefaultStarts => 4;

    protected override Symbol[] Inputs => [Length, Measurements, Nonzeros];

    private Option<int> Length { get; } = Options.Integer("--length", "The length of the signal.", 100, most: 10_000);

    private Option<int> Measurements { get; } = Options.Integer("--measurements", "The number of measurements.", 40, most: 10_000);

    private Option<int> Nonzeros { get; } = Options.Integer("--nonzeros", "The number of entries that are not zero.", 16);

    public static Problem Model(VectorVariable x, Matrix<double> A, Vector<double> y) => Problem
        .Minimize(Sum(Sqrt(x)))
        .SubjectTo(A * x == y, x >= 0);

    public static (Matrix<double> A, Vector<double> Signal) Data(int length, int measurements, int nonzeros, int seed)
    {
        var random = new Random(seed);
        var signal = Vector<double>.Build.Dense(length);
        foreach (var i in Combinatorics.GenerateVariation(length, nonzeros, random))
        {
            signal[i] = 0.5 + 4.5 * random.NextDouble();
        }

        return (random.Gaussian(measurements, length), signal);
    }

    public override Outcome Run(Runner runner)
    {
        var (length, nonzeros) = (runner.Value(Length), runner.Value(Nonzeros));
        if (nonzeros > length)
        {
            throw new ArgumentException($"--nonzeros is {nonzeros}; it cannot exceed the --length of {length}.");
        }

        var (A, signal) = Data(length, runner.Value(Measurements), nonzeros, runner.Seed);
        var x = Variable.Vector("x", length);
        var solution = runner.Solve(Model(x, A, A * signal));

        return new(solution)
        {
            Variables = [new("x", solution[x])],
            Notes = [$"The relative error from the planted signal is {(solution[x] - signal).L2Norm() / signal.L2Norm():0.0e+0}."],
            Picture = () => new(
                "Sparse recovery", "index", "", new Dots(signal, IsHollow: true) { Label = "planted" }, new Dots(solution[x]) { Label = "found" }),
        };
    }
}
