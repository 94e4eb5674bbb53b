using DcCone.Cones;
using DcCone.Tests.Modeling;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;
using static DcCone.Tests.Modeling.ExampleMaps;
using static DcCone.Tests.Modeling.Sample;

namespace DcCone.Tests.Decomposition;

public class PaperDecompositionTests
{
    private static readonly ScalarVariable T = Variable.Scalar("t");

    private readonly Random random = new(3);

    public static TheoryData<HessianSplit> Splits => [HessianSplit.KeepMap, HessianSplit.LinearizeMap];

    public static TheoryData<QuadraticMethod> Methods => [QuadraticMethod.Eigenvalues, QuadraticMethod.Shift];

    [Theory]
    [MemberData(nameof(Splits))]
    public void AHessianBoundDecomposesAMapIntoAnyConeInTheWorstCase(HessianSplit split)
    {
        Cone[] cones = [Cone.Semidefinite(3), Cone.Nonnegative(2), Cone.Lorentz(4), Cone.RotatedLorentz(4)];
        foreach (var cone in cones.Append(Cone.Product(cones)))
        {
            // Every entry is sin x, so that all their second derivatives reach the bound together.
            var ones = Column([.. (cone is ProductCone ? cones : [cone]).SelectMany(factor =>
                factor is SemidefiniteCone matrices ? matrices.Pack((0 * Eye(3)) + 1) : Enumerable.Repeat(1.0, factor.Dimension))]);
            var map = Of(cone, 1, x => Math.Sin(x[0]) * ones, x => Math.Cos(x[0]) * ones.ToColumnMatrix());

            ShouldDecompose(Decompositions.ByHessianBound(map, 1, split), map.Value);
            var tooSmall = Decompositions.ByHessianBound(map, 0.9, split);
            MapChecker.Check(split == HessianSplit.KeepMap ? tooSmall.G : tooSmall.H).Convexity.Passed.Should().BeFalse();
        }
    }

    [Theory]
    [MemberData(nameof(Splits))]
    public void AHessianBoundMakesThePapersNonconvexMapSolvable(HessianSplit split)
    {
        // [1 x²; x² 1] ⪯ 5I says x² ≤ 4.
        var map = Decompositions.ByHessianBound(ConvexEntries, 2, split);

        var solution = Problem.Maximize(T).SubjectTo(Nsd(Apply(map, T) - (5 * Identity(2)))).Solve(new() { Start = new() { [T] = 0 } });

        solution.Status.Should().Be(SolveStatus.Critical);
        solution[T].ShouldBeNear(2, 1e-5);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void QuadraticAndBilinearMapsAreDecomposed(QuadraticMethod method)
    {
        for (var trial = 0; trial < 4; trial++)
        {
            var (n, d) = (1 + trial, random.Next(1, 4));
            var (c, b, a) = (random.Symmetric(n), Grid(1, d, n)[0], Grid(d, d, n));
            ShouldDecompose(Decompositions.Quadratic(c, b, a, method), x =>
                Packed(c + Total(d, 1, (i, _) => x[i] * b[i]) + Total(d, d, (i, j) => x[i] * x[j] * a[i][j])));

            var grid = Grid(d + 1, 3, n);
            ShouldDecompose(Decompositions.Bilinear(grid, method), x =>
                Packed(Total(d + 1, 3, (i, j) => (i == 0 ? 1 : x[i - 1]) * (j == 0 ? 1 : x[d + j - 1]) * grid[i][j])));
        }
    }

    [Fact]
    public void TheEigenvalueSplitLeavesAConvexMapWhole() =>
        Decompositions.Quadratic(Eye(2), [null], [[random.Definite(2)]]).H.Value(Column(3)).L2Norm().Should().Be(0);

    [Theory]
    [MemberData(nameof(Methods))]
    public void ABilinearMapIsSolved(QuadraticMethod method)
    {
        // (4 − xy)·I + diag(0, −1) ⪯ 0 says xy ≥ 4.
        var (map, x) = (Decompositions.Bilinear([[Rows([4, 0], [0, 3]), null], [null, -Eye(2)]], method), Variable.Vector("x", 2));

        var solution = Problem.Minimize(Sum(x)).SubjectTo(Nsd(Apply(map, x)), x >= 0).Solve(new() { Start = new() { [x] = Column(1, 5) } });

        solution.Status.Should().Be(SolveStatus.Critical);
        solution.Objective.ShouldBeNear(4, 1e-5);
    }

    [Fact]
    public void TheQuadraticExamplesPrintedBoundIsHalfOfWhatMinusXSquaredNeeds()
    {
        var map = Decompositions.Quadratic(Rows([0]), [null], [[Rows([-1])]], QuadraticMethod.Shift);
        var printed = Decompositions.ByHessianBound(new MatrixMap("F", 1, 1, x => Rows([-x[0] * x[0]]), (x, d) => Rows([-2 * x[0] * d[0]])), 1);

        map.H.Value(Column(1))[0].Should().Be(2 / 2.0);
        MapChecker.Check(printed.G).Convexity.Passed.Should().BeFalse();
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(3, 2, 2)]
    [InlineData(2, 1, 3)]
    public void TheOutputFeedbackBlockIsDecomposedWithTheLeastShift(int n, int m, int p)
    {
        var (a, b, c) = (random.Matrix(n, n), random.Matrix(n, m), random.Matrix(p, n));
        var map = Decompositions.OutputFeedback(a, b, c);
        Matrix<double> Part(Vector<double> x, int first, int rows, int columns) =>
            Matrix<double>.Build.DenseOfColumnMajor(rows, columns, x.SubVector(first, rows * columns));

        ShouldDecompose(map, x =>
        {
            var (first, gain, third) = (Part(x, 0, n, n).SymmetricPart(), Part(x, n * n, m, p), Part(x, (n * n) + (m * p), n, n).SymmetricPart());
            var corner = (a + (b * gain * c)) * third;
            return Packed(first.Append(corner).Stack(corner.Transpose().Append(third)));
        });

        // Along the leading singular vectors of B and C, the curvature of G is singular: no smaller shift would do.
        var (ofB, ofC) = (b.Svd(), c.Svd());
        var (inGain, inThird) = (ofB.VT.Row(0).OuterProduct(ofC.U.Column(0)), ofC.VT.Row(0).OuterProduct(ofC.VT.Row(0)));
        var step = Column([.. new double[n * n], .. inGain.ToColumnMajorArray(), .. inThird.ToColumnMajorArray()]);
        (map.G.Value(step) + map.G.Value(-step)).AsMatrix(map.Cone).Eigenvalues()[0].Should().BeApproximately(0, 1e-12);

        // The paper's μ = ℓM is never smaller, so it is valid too.
        (n * b.RowNorms(2).Maximum() * c.FrobeniusNorm()).Should().BeGreaterThanOrEqualTo(map.H.Value(step)[0] - 1e-12);
    }

    [Fact]
    public void TheOutputFeedbackBlockFindsAGainThatStabilisesADiscreteSystem()
    {
        var (a, b, c) = (Rows([1.2, 0.5], [0, 0.4]), Rows([1], [0.2]), Rows([1, 0]));
        var (p, k) = (Variable.Symmetric("P", 2), Variable.Matrix("K", 1, 1));

        // With X₁ = P − I and X₃ = P, the block is semidefinite when P − (A + BKC)P(A + BKC)ᵀ ⪰ I.
        var solution = Problem.Minimize(Trace(p)).SubjectTo(Psd(Apply(Decompositions.OutputFeedback(a, b, c), p - Identity(2), k, p)))
            .Solve(new() { Start = new() { [p] = 3 * Eye(2), [k] = Rows([0]) } });

        solution.IsFeasible.Should().BeTrue();
        var closed = a + (b * solution[k] * c);
        (solution[p] - (closed * solution[p] * closed.Transpose())).Eigenvalues()[0].Should().BeGreaterThan(1 - 1e-5);
    }

    [Fact]
    public void OrthogonalityIsTwoMatrixInequalitiesThatFindThePolarFactor()
    {
        var (convex, concave) = Decompositions.Orthogonality(4, 2);
        static Vector<double> Gram(Vector<double> x)
        {
            var matrix = Matrix<double>.Build.DenseOfColumnMajor(4, 2, x);
            return Packed(matrix.TransposeThisAndMultiply(matrix) - Eye(2));
        }

        ShouldDecompose(convex, Gram);
        ShouldDecompose(concave, x => -Gram(x));

        // Over XᵀX = I, the distance to a matrix is least at its polar factor.
        var (target, variable) = (random.Matrix(4, 2), Variable.Matrix("X", 4, 2));
        var solution = Problem.Minimize(SumSquares(variable - target)).SubjectTo(Nsd(Apply(convex, variable)), Nsd(Apply(concave, variable)))
            .Solve(new() { Start = new() { [variable] = target } });
        solution.IsFeasible.Should().BeTrue();
        solution.Objective.ShouldBeNear(target.Svd(false).S.Sum(value => (value - 1) * (value - 1)), 1e-4);
    }

    [Fact]
    public void TheSchurComplementOfAGramMatrixIsPositiveAndNotNegativeSemidefinite()
    {
        var (x, c) = (Variable.Matrix("X", 3, 2), random.Matrix(3, 2));
        var block = Block([[Identity(2), x.T], [x, Identity(3)]]);

        Problem.Maximize(Dot(c, x)).SubjectTo(Psd(block)).Solve().Objective.ShouldBeNear(c.Svd(false).S.Sum(), 1e-6);
        Problem.Maximize(Dot(c, x)).SubjectTo(Nsd((x.T * x) - Identity(2))).Solve().Objective.ShouldBeNear(c.Svd(false).S.Sum(), 1e-6);
        Problem.Maximize(Dot(c, x)).SubjectTo(Nsd(block)).Solve().Status.Should().Be(SolveStatus.Infeasible);
    }

    [Fact]
    public void MatrixConvexMapsAndTheirDifferencesAreDecomposedEntryByEntry()
    {
        ShouldDecompose(Decompositions.Componentwise(Sine), x => Column(SineAt(x[0]).ToColumnMajorArray()));
        ShouldDecompose(Decompositions.Componentwise(Outer(3)), x => Column(x.OuterProduct(x).ToColumnMajorArray()));
        ShouldDecompose(Decompositions.Componentwise(Decompositions.ByHessianBound(ConvexEntries, 2)), x => Column(1, x * x, x * x, 1));
    }

    [Fact]
    public void TheLargestEigenvalueOfAComponentwiseDcMapIsDecomposedWithSubgradients()
    {
        var matrix = Decompositions.Bilinear(Grid(2, 3, 3));

        ShouldDecompose(Decompositions.LambdaMax(Decompositions.Componentwise(matrix)), x =>
            Column(matrix.Value(x).AsMatrix(matrix.Cone).Eigenvalues()[^1]));
    }

    [Fact]
    public void TheLargestEigenvalueIsAMaximumOverTheSphereAndNotTheBall()
    {
        // Over the ball, F = −I would give g − h = 0.
        var (g, h) = Decompositions.LambdaMax(T * Identity(2), (T + 1) * Identity(2));

        new Assignment { [T] = 3 }.Evaluate(g - h)[0, 0].ShouldBeNear(-1, 1e-12);
        new Surrogate(Problem.Minimize(g - h), new() { [T] = 3 }).Value(new()).ShouldBeNear(-1, 1e-6);
    }

    [Fact]
    public void TheLargestEigenvalueIsMinimisedAtAKink()
    {
        // λmax of the sine map is x²/2 + |sin x|, whose kink at 0 holds the minimum against a slope below 1.
        var map = Decompositions.LambdaMax(Decompositions.Componentwise(Sine));
        var (g, h) = Decompositions.LambdaMax(Block([[Abs(T), Square(T)], [Square(T), Abs(T)]]), Block([[0, Exp(T)], [Exp(T), 0]]));
        foreach (var objective in (Expression[])[Apply(map, T), Apply(Decompositions.AddStrongConvexity(map, 1), T)])
        {
            var solution = Problem.Minimize(objective - (0.5 * T)).Solve(new() { Start = new() { [T] = 1 } });

            solution.Status.Should().Be(SolveStatus.Critical);
            solution[T].Should().BeApproximately(0, 1e-5);
        }

        // Here g − h is |t| + |t² − exp t|, with a local minimum where t² = exp t.
        Problem.Minimize(g - h).Solve(new() { Start = new() { [T] = -2 } })[T].ShouldBeNear(-0.7034674225, 1e-5);
    }

    [Fact]
    public void StrongConvexityIsAddedToBothParts()
    {
        var plain = Decompositions.Bilinear(Grid(2, 2, 2));
        var (strong, x) = (Decompositions.AddStrongConvexity(plain, 3), Column(1, 2));

        ShouldDecompose(strong, plain.Value);
        (strong.G.Value(x) - plain.G.Value(x)).AsMatrix(plain.Cone).ShouldBeNear(7.5 * Eye(2));
    }

    [Fact]
    public void BadDataAreRefusedByName()
    {
        (Func<object> Build, string Message)[] cases =
        [
            (() => Decompositions.ByHessianBound(Sine, -1), "bound is -1*"),
            (() => Decompositions.Quadratic(Eye(2), [Eye(3)], [[null]]), "The matrix linear[0] is 3×3; it must be 2×2."),
            (() => Decompositions.Quadratic(Eye(2), [null], [[Rows([0, 1], [0, 0])]]), "The matrix quadratic[0][0] is not symmetric*"),
            (() => Decompositions.Quadratic(Eye(2), [null, null], [[null]]), "*needs 2 rows of 2*"),
            (() => Decompositions.Bilinear([[null, Eye(2) * double.NaN], [null, null]]), "*coefficients[0][1]*"),
            (() => Decompositions.Bilinear([]), "*needs 2 rows of 2*"),
            (() => Decompositions.OutputFeedback(Eye(2), Eye(3), Eye(2)), "The matrix b is 3×3; it must be 2×3."),
            (() => Decompositions.Componentwise(Monomial(2)), "*needs a semidefinite one*"),
            (() => Decompositions.LambdaMax(new DcMap(Sine, Sine)), "*Componentwise makes such a map*"),
        ];
        foreach (var (build, message) in cases)
        {
            build.Should().Throw<ArgumentException>(message).WithMessage(message);
        }
    }

    private static Vector<double> Packed(Matrix<double> matrix) => Column(Cone.Semidefinite(matrix.RowCount).Pack(matrix));

    private static Matrix<double> Total(int rows, int columns, Func<int, int, Matrix<double>> term) =>
        Enumerable.Range(0, rows * columns).Select(k => term(k % rows, k / rows)).Aggregate((a, b) => a + b);

    private Matrix<double>[][] Grid(int rows, int columns, int order) =>
        [.. Enumerable.Range(0, rows).Select(_ => Enumerable.Range(0, columns).Select(_ => random.Symmetric(order)).ToArray())];

    // G − H = F, and each part has the right derivatives and lies below its chords in the cone's order.
    private void ShouldDecompose(DcMap map, Func<Vector<double>, Vector<double>> truth)
    {
        for (var trial = 0; trial < 8; trial++)
        {
            var (x, y) = (random.Vector(map.G.InputDimension, -3, 3), random.Vector(map.G.InputDimension, -3, 3));
            map.Value(x).ShouldBeNear(truth(x), 1e-11);
            foreach (var part in (ConeMap[])[map.G, map.H])
            {
                map.Cone.Contains((part.Value(x) + part.Value(y) - (2 * part.Value((x + y) / 2))).ToArray()).Should().BeTrue();
            }
        }

        foreach (var report in new[] { map.G, map.H }.Select(part => MapChecker.Check(part, samples: 10)))
        {
            report.Passed.Should().BeTrue(report.ToString());
        }
    }
}
