using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>The paper's first experiment: orthonormal states of low energy in a row of five wells, localised by an ℓ₁ term.</summary>
internal sealed class CompressedModes() : Sample(
    "compressed-modes", "Localised low-energy states of a one-dimensional crystal. Reports the energy plus the l1 term.")
{
    private const double Length = 50;

    protected override Symbol[] Inputs => [Nodes, Modes, Nu];

    private Option<int> Nodes { get; } = Options.Integer("--nodes", "The number of grid nodes.", 128, least: 2, most: 1_000_000);

    private Option<int> Modes { get; } = Options.Integer("--modes", "The number of modes.", 5, most: 1000);

    private Option<double> Nu { get; } = Options.Number("--nu", "The weight of the l1 term.", 0.2);

    public static Problem Model(MatrixVariable Psi, Matrix<double> A, double nu) => Problem
        .Minimize(Trace(Psi.T * A * Psi) + nu * Norm1(Psi))
        .SubjectTo(Psi.T * Psi == Identity(Psi.Columns));

    /// <summary>−½Δ + V with periodic ends, where V has Gaussian wells of depth 1 and width 3 at 10, 20, …, 50.</summary>
    public static Matrix<double> Hamiltonian(int nodes)
    {
        var spacing = Length / (nodes - 1);
        var coupling = -0.5 / (spacing * spacing);
        var entries = new List<(int, int, double)>();
        for (var i = 0; i < nodes; i++)
        {
            var potential = -Enumerable.Range(1, 5).Sum(well => Math.Exp(-Math.Pow(i * spacing - 10 * well, 2) / 18));
            entries.Add((i, i, potential - 2 * coupling));
            var (before, after) = ((i + nodes - 1) % nodes, (i + 1) % nodes);
            entries.AddRange(before == after ? [(i, after, 2 * coupling)] : [(i, before, coupling), (i, after, coupling)]);
        }

        return Matrix<double>.Build.SparseOfIndexed(nodes, nodes, entries);
    }

    public override Outcome Run(Runner runner)
    {
        var (nodes, modes) = (runner.Value(Nodes), runner.Value(Modes));
        if (modes > nodes)
        {
            throw new ArgumentException($"--modes is {modes}; orthonormal modes cannot outnumber the {nodes} --nodes.");
        }

        var Psi = Variable.Matrix("Psi", nodes, modes);
        var solution = runner.Solve(
            Model(Psi, Hamiltonian(nodes), runner.Value(Nu)),
            PaperSettings.Apply(runner.Options, random => new() { [Psi] = random.Uniform(nodes, modes) }),
            feasibleStart: random => new() { [Psi] = random.Orthonormal(nodes, modes) });

        var grid = Enumerable.Range(0, nodes).Select(i => i * Length / (nodes - 1));
        return new(solution)
        {
            Variables = [new("Psi", solution[Psi])],
            Picture = () => new("Compressed modes", "x", "", [.. solution[Psi].EnumerateColumns().Select(mode => new Curve(grid, mode))]),
        };
    }
}
