using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>The paper's second experiment: subspaces, each given by its orthogonal projector, as far apart as they can be.</summary>
internal sealed class GrassmannPacking() : Sample(
    "grassmann-packing", "Subspaces as far apart as possible. Reports minus the smallest distance.")
{
    protected override Symbol[] Inputs => [Ambient, Rank, Count, Formulation];

    private Option<int> Ambient { get; } = Options.Integer("--ambient", "The dimension of the space.", 6, most: 200);

    private Option<int> Rank { get; } = Options.Integer("--rank", "The dimension of each subspace.", 3);

    private Option<int> Count { get; } = Options.Integer("--count", "The number of subspaces.", 10, least: 2, most: 1000);

    private Option<string> Formulation { get; } = Options.Choice(
        "--formulation", "A constraint for each pair, or one maximum in the objective.", "constraints", "max");

    /// <summary>With a variable r, the distances are bounded by −r in constraints. Without, their maximum is the objective.</summary>
    public static Problem Model(MatrixVariable[] projectors, int rank, ScalarVariable? r)
    {
        var distances = Pairs.Of(projectors, (P, Q) => Norm2(P - Q));
        var problem = r is null
            ? Problem.Minimize(Max(distances.Select(distance => -distance)))
            : Problem.Minimize(r).SubjectTo(distances.Select(distance => -distance <= r));
        return problem
            .SubjectTo(projectors.Select(P => P * P == P))
            .SubjectTo(projectors.Select(P => Trace(P) == rank));
    }

    /// <summary>The simplex bound, or the distance of orthogonal subspaces if that is less. No packing has a larger smallest distance.</summary>
    public static double Bound(int ambient, int rank, int count) =>
        Math.Sqrt(2 * Math.Min((double)rank * (ambient - rank) / ambient * count / (count - 1), Math.Min(rank, ambient - rank)));

    public override Outcome Run(Runner runner)
    {
        var (ambient, rank, count) = (runner.Value(Ambient), runner.Value(Rank), runner.Value(Count));
        if (rank > ambient)
        {
            throw new ArgumentException($"--rank is {rank}; a subspace cannot have more dimensions than the {ambient} of --ambient.");
        }

        var projectors = Enumerable.Range(1, count).Select(i => Variable.Symmetric($"P{i}", ambient)).ToArray();
        var r = runner.Value(Formulation) == "constraints" ? Variable.Scalar("r") : null;
        var solution = runner.Solve(
            Model(projectors, rank, r),
            PaperSettings.Apply(runner.Options, random => Start(() => Mirror(random.Uniform(ambient, ambient)), random.NextDouble)),
            feasibleStart: random => Start(() => Projector(random.Orthonormal(ambient, rank)), () => 0));

        var found = projectors.Select(P => solution[P]).ToArray();
        var distances = Pairs.Of(found, (P, Q) => (P - Q).FrobeniusNorm()).ToArray();
        var (smallest, bound) = (distances.Min(), Bound(ambient, rank, count));
        return new(solution)
        {
            Objective = -smallest,
            Variables = [.. projectors.Select(P => new NamedValue(P.Name, solution[P]))],
            Notes = [$"The smallest distance is {smallest:0.000000}. No packing exceeds {bound:0.000000}."],
            Picture = () => new(
                "Distances between the subspaces",
                "pair",
                "",
                new Curve([0, distances.Length + 1], [bound, bound]) { Label = "bound on the smallest" },
                new Dots(distances) { Label = "distance" })
            { ShowsZero = true },
        };

        Assignment Start(Func<Matrix<double>> matrix, Func<double> number)
        {
            var start = new Assignment();
            Array.ForEach(projectors, P => start[P] = matrix());
            if (r is not null)
            {
                start[r] = number();
            }

            return start;
        }
    }

    private static Matrix<double> Mirror(Matrix<double> matrix) => matrix.LowerTriangle() + matrix.StrictlyLowerTriangle().Transpose();

    private static Matrix<double> Projector(Matrix<double> basis) => basis.TransposeAndMultiply(basis);
}
