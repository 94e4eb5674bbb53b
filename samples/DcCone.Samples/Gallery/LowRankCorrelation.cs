using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>The nearest correlation matrix of rank r at most. Such a matrix is FFᵀ, where F has r columns and rows of length 1.</summary>
internal sealed class LowRankCorrelation() : Sample(
    "low-rank-correlation", "The nearest correlation matrix of low rank. Reports the squared distance.")
{
    protected override Symbol[] Inputs => [Order, Rank, Noise];

    private Option<int> Order { get; } = Options.Integer("--order", "The number of rows.", 12, most: 200);

    private Option<int> Rank { get; } = Options.Integer("--rank", "The largest rank allowed.", 3);

    private Option<double> Noise { get; } = Options.Number("--noise", "The standard deviation of the noise in each correlation.", 0.1);

    public static Problem Model(MatrixVariable F, Matrix<double> observed) => Problem
        .Minimize(SumSquares(F * F.T - observed))
        .SubjectTo(Enumerable.Range(0, F.Rows).Select(i => SumSquares(F.Row(i)) == 1));

    public static (Matrix<double> Planted, Matrix<double> Observed) Data(int order, int rank, double noise, int seed)
    {
        var random = new Random(seed);
        var planted = Correlation(random.Gaussian(order, rank).NormalizeRows(2));
        var errors = noise * random.Gaussian(order, order).StrictlyLowerTriangle();
        return (planted, planted + errors + errors.Transpose());
    }

    public override Outcome Run(Runner runner)
    {
        var (order, rank) = (runner.Value(Order), runner.Value(Rank));
        if (rank > order)
        {
            throw new ArgumentException($"--rank is {rank}; it cannot exceed the --order of {order}.");
        }

        var (planted, observed) = Data(order, rank, runner.Value(Noise), runner.Seed);
        var F = Variable.Matrix("F", order, rank);
        var solution = runner.Solve(Model(F, observed), feasibleStart: random => new() { [F] = random.Gaussian(order, rank).NormalizeRows(2) });

        var X = Correlation(solution[F]);
        return new(solution)
        {
            Variables = [new("X", X), new("F", solution[F])],
            Notes = [$"The planted matrix of rank {rank} lies at the squared distance {Math.Pow((planted - observed).FrobeniusNorm(), 2):G6}."],
            Picture = () => new(
                "Low-rank correlation",
                "index",
                "eigenvalue",
                new Dots(Eigenvalues(observed), IsHollow: true) { Label = "observed" },
                new Dots(Eigenvalues(X)) { Label = "found" }),
        };
    }

    private static Matrix<double> Correlation(Matrix<double> factor) => factor.TransposeAndMultiply(factor);

    private static IEnumerable<double> Eigenvalues(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Real().OrderDescending();
}
