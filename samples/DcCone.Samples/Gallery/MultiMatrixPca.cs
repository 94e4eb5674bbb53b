using System.CommandLine;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>Principal components that several data sets share: the orthonormal directions that explain most of the worst-served set.</summary>
internal sealed class MultiMatrixPca() : Sample(
    "multi-matrix-pca", "Principal components shared by several covariances. Reports the least share of variance explained.")
{
    public override int DefaultStarts => 4;

    protected override Symbol[] Inputs => [Order, Components, Matrices];

    private Option<int> Order { get; } = Options.Integer("--order", "The dimension of the data.", 12, most: 1000);

    private Option<int> Components { get; } = Options.Integer("--components", "The number of directions.", 3);

    private Option<int> Matrices { get; } = Options.Integer("--matrices", "The number of covariance matrices.", 6, most: 1000);

    public static Problem Model(MatrixVariable X, Matrix<double>[] covariances) => Problem
        .Maximize(Min(covariances.Select(A => Trace(X.T * A * X))))
        .SubjectTo(X.T * X == Identity(X.Columns));

    /// <summary>Covariances of trace 1, from samples that mix common factors of falling weight with noise of their own.</summary>
    public static Matrix<double>[] Data(int order, int count, int seed)
    {
        var random = new Random(seed);
        var common = random.Gaussian(order, order);
        var weights = Matrix<double>.Build.DenseDiagonal(order, order, i => 1.0 / (1 + i));
        return
        [
            .. Enumerable.Range(0, count)
                .Select(_ => (common + random.Gaussian(order, order)) * weights)
                .Select(factor => factor.TransposeAndMultiply(factor) / Math.Pow(factor.FrobeniusNorm(), 2)),
        ];
    }

    public override Outcome Run(Runner runner)
    {
        var (order, components) = (runner.Value(Order), runner.Value(Components));
        if (components > order)
        {
            throw new ArgumentException($"--components is {components}; it cannot exceed the --order of {order}.");
        }

        var covariances = Data(order, runner.Value(Matrices), runner.Seed);
        var X = Variable.Matrix("X", order, components);
        var solution = runner.Solve(Model(X, covariances), feasibleStart: random => new() { [X] = random.Orthonormal(order, components) });

        var pooled = covariances.Aggregate((A, B) => A + B).Svd().U.SubMatrix(0, order, 0, components);
        return new(solution)
        {
            Variables = [new("X", solution[X])],
            Notes = [$"The principal components of the pooled data explain {Shares(pooled).Min():0.000000} of the worst-served set."],
            Picture = () => new(
                "Multi-matrix principal components",
                "data set",
                "share of variance explained",
                new Dots(Shares(pooled), IsHollow: true) { Label = "pooled components" },
                new Dots(Shares(solution[X])) { Label = "found" }),
        };

        IEnumerable<double> Shares(Matrix<double> basis) => covariances.Select(A => basis.TransposeThisAndMultiply(A * basis).Trace());
    }
}
