using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>Equal circles in the unit square. Keeping two centres apart bounds a norm from below, which is not convex.</summary>
internal sealed class CirclePacking() : Sample("circle-packing", "Equal circles in the unit square. Reports their radius.")
{
    protected override Symbol[] Inputs => [Count];

    private Option<int> Count { get; } = Options.Integer("--count", "The number of circles.", 20, most: 2000);

    public static Problem Model(MatrixVariable centres, ScalarVariable radius) => Problem
        .Maximize(radius)
        .SubjectTo(centres >= radius, centres <= 1 - radius)
        .SubjectTo(
            from j in Enumerable.Range(0, centres.Rows)
            from i in Enumerable.Range(0, j)
            select Norm2(centres.Row(i) - centres.Row(j)) >= 2 * radius);

    public override Outcome Run(Runner runner)
    {
        var count = runner.Value(Count);
        var centres = Variable.Matrix("centres", count, 2);
        var radius = Variable.Scalar("radius");
        var solution = runner.Solve(Model(centres, radius), feasibleStart: random => new() { [centres] = random.Uniform(count, 2), [radius] = 0 });

        var found = solution[centres];
        var largest = LargestRadius(found);
        return new(solution)
        {
            Objective = largest,
            Variables = [new("centres", found)],
            Notes = [$"The circles cover {100 * count * Math.PI * Math.Pow(Math.Max(0, largest), 2):0.00}% of the square."],
            Picture = () => new(
                FormattableString.Invariant($"{count} circles of radius {largest:0.000000}"),
                "",
                "",
                new Discs(found, [.. Enumerable.Repeat(largest, count)]),
                new Curve([0, 1, 1, 0, 0], [0, 0, 1, 1, 0]))
            { IsToScale = true },
        };
    }

    /// <summary>The radius at which circles around these centres first touch each other or a side.</summary>
    private static double LargestRadius(Matrix<double> centres) => Pairs
        .Of([.. centres.EnumerateRows()], (a, b) => (a - b).L2Norm() / 2)
        .Concat(centres.Enumerate().Select(coordinate => Math.Min(coordinate, 1 - coordinate)))
        .Min();
}
