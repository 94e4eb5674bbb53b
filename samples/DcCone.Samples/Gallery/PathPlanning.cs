using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>The shortest path from (0, 0) to (10, 10) round discs, as a chain of equal segments.</summary>
internal sealed class PathPlanning() : Sample("path-planning", "A short path round obstacles. Reports its length.")
{
    private const double Side = 10;

    public override int DefaultStarts => 4;

    protected override Symbol[] Inputs => [Segments, Obstacles];

    private Option<int> Segments { get; } = Options.Integer("--segments", "The number of segments.", 40, least: 10, most: 5000);

    private Option<int> Obstacles { get; } = Options.Integer("--obstacles", "The number of discs.", 8, most: 30);

    /// <summary>A segment of length s misses a disc of radius r if both its ends are √(r² + s²/4) from the centre, or more.</summary>
    public static Problem Model(MatrixVariable path, ScalarVariable length, Matrix<double> centres, double[] radii)
    {
        var step = length / (path.Rows - 1);
        return Problem
            .Minimize(length)
            .SubjectTo(path.Row(0) == 0, path.Row(path.Rows - 1) == Side)
            .SubjectTo(Enumerable.Range(1, path.Rows - 1).Select(i => Norm2(path.Row(i) - path.Row(i - 1)) <= step))
            .SubjectTo(
                from i in Enumerable.Range(0, path.Rows)
                from j in Enumerable.Range(0, radii.Length)
                select Norm2(path.Row(i).T - centres.Row(j)) >= Norm2(VStack(radii[j], step / 2)));
    }

    /// <summary>Discs that keep clear of each other and of both ends.</summary>
    public static (Matrix<double> Centres, double[] Radii) Data(int count, int seed)
    {
        const double Gap = 0.3;
        var (random, discs) = (new Random(seed), new List<(Vector<double> Centre, double Radius)>());
        for (var largest = 1.6; discs.Count < count; largest *= 0.995)
        {
            var (centre, radius) = (1.6 + (Side - 3.2) * random.Uniform(2, 1).Column(0), largest * (0.5 + 0.5 * random.NextDouble()));
            if (discs.TrueForAll(disc => (disc.Centre - centre).L2Norm() > disc.Radius + radius + Gap))
            {
                discs.Add((centre, radius));
            }
        }

        return (Matrix<double>.Build.DenseOfRowVectors(discs.Select(disc => disc.Centre)), [.. discs.Select(disc => disc.Radius)]);
    }

    public override Outcome Run(Runner runner)
    {
        var (centres, radii) = Data(runner.Value(Obstacles), runner.Seed);
        var path = Variable.Matrix("path", runner.Value(Segments) + 1, 2);
        var solution = runner.Solve(Model(path, Variable.Scalar("length"), centres, radii));

        var found = solution[path];
        return new(solution)
        {
            Variables = [new("path", found)],
            Notes = [$"The straight line, which ignores the obstacles, has length {Side * Math.Sqrt(2):0.0000}."],
            Picture = () =>
                new("Path planning", "", "", new Discs(centres, radii), new Curve(found.Column(0), found.Column(1))) { IsToScale = true },
        };
    }
}
