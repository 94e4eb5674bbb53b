using DcCone.Cones;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;
using static DcCone.Tests.Modeling.ExampleMaps;
using static DcCone.Tests.Modeling.Sample;

namespace DcCone.Tests.Modeling;

public class MapTests
{
    private static readonly ScalarVariable T = Variable.Scalar("t");
    private static readonly VectorVariable X = Variable.Vector("x", 2);

    private static SolveOptions From(params double[] x) => new() { Start = new() { [X] = Column(x) } };

    [Fact]
    public void ThePapersOneVariableProblemFromMapsAloneHasTheClosedFormIterates()
    {
        var objective = new ScalarMap("f", 1, x => Math.Pow(x[0] - 0.5, 2), x => 2 * (x - 0.5));
        var constraint = new DcMap(Monomial(2), Monomial(4));
        var problem = Problem.Minimize(Apply(objective, T)).SubjectTo(InCone(-Apply(constraint, T), constraint.Cone));

        foreach (var (steps, expected) in new[] { (1, 1.577794898), (2, 1.289119080), (3, 1.110839707), (50, 1) })
        {
            problem.Solve(new() { Algorithm = new Dca(), Start = new() { [T] = 2 }, MaxIterations = steps })[T].ShouldBeNear(expected, 1e-6);
        }
    }

    [Fact]
    public void ASubgradientIsEnoughForASubtractedFunction()
    {
        var norm = new ScalarMap("norm", 2, x => x.L1Norm(), x => x.PointwiseSign());

        var solution = Problem.Minimize(SumSquares(X) - (2 * Apply(norm, X))).Solve(From(0.3, -4));

        solution.Status.Should().Be(SolveStatus.Critical);
        solution[X].ShouldBeNear(Column(1, -1), 1e-5);
    }

    [Fact]
    public void AMatrixMapIsKeptOrLinearisedAsItsSideRequires()
    {
        var (outer, bound) = (Apply(Outer(2), X), Rows([4, 1], [1, 2]));

        // xxᵀ ⪯ B is the ellipse xᵀB⁻¹x ≤ 1, on which cᵀx is at most √(cᵀBc).
        foreach (var matrix in (Expression[])[outer, outer.T, (outer + outer.T) / 2])
        {
            var kept = Problem.Maximize(Sum(X)).SubjectTo(Psd(bound - matrix)).Solve();
            kept.Status.Should().Be(SolveStatus.Optimal);
            kept.Objective.ShouldBeNear(Math.Sqrt(8), 1e-6);
        }

        // xxᵀ ⪰ diag(1, −1) says x₀² ≥ 1 + x₁².
        var linearised = Problem.Minimize(SumSquares(X - Column(0, 2))).SubjectTo(Psd(outer - Rows([1, 0], [0, -1]))).Solve(From(3, 0));
        linearised.Status.Should().Be(SolveStatus.Critical);
        linearised[X].ShouldBeNear(Column(Math.Sqrt(2), 1), 1e-3);
    }

    [Fact]
    public void AMapIntoEachKindOfConeGivesAConvexConstraintAndSoDoesTheirProduct()
    {
        // Each constraint F(x) ⪯ F(1, 2) has the form a(1 − x₀²) + b(4 − x₁²) ∈ K for two extreme rays a and b, so it is a box.
        (Cone Cone, double[] A, double[] B)[] kinds =
        [
            (Cone.Nonnegative(2), [1, 0], [0, 1]),
            (Cone.Lorentz(3), [5, 3, 4], [1, -1, 0]),
            (Cone.RotatedLorentz(3), [1, 2, 2], [1, 0, 0]),
            (Cone.Semidefinite(2), [1, Math.Sqrt(2), 1], [1, -2 * Math.Sqrt(2), 4]),
        ];
        var product = (Cone.Product([Cone.Nonnegative(0), .. kinds.Select(kind => kind.Cone)]),
            kinds.SelectMany(k => k.A).ToArray(), kinds.SelectMany(k => k.B).ToArray());
        foreach (var (cone, a, b) in kinds.Append(product))
        {
            var map = Squares(cone, a, b);

            var solution = Problem.Maximize(Sum(X)).SubjectTo(InCone(Apply(map, Column(1, 2)) - Apply(map, X), cone)).Solve();

            solution.Status.Should().Be(SolveStatus.Optimal, $"{cone}: {solution}");
            solution[X].ShouldBeNear(Column(1, 2), 1e-5);
        }
    }

    [Fact]
    public void ADifferenceOfMapsIntoAProductConeIsSolved()
    {
        var cone = Cone.Product(Cone.Lorentz(2), Cone.Semidefinite(2));
        var map = new DcMap(Squares(cone, [0, 0, 0, 0, 0], [0, 0, 0, 0, 0]), Squares(cone, [1, 0, 0, 0, 0], [0, 0, 1, 0, 1]));

        // The factors say x₀² ≥ |4| and x₁²·I ⪰ [0 9; 9 0].
        var solution = Problem.Minimize(SumSquares(X))
            .SubjectTo(InCone(Column(0, 4, 0, -9 * Math.Sqrt(2), 0) - Apply(map, X), cone)).Solve(From(5, -5));

        solution.Status.Should().Be(SolveStatus.Critical);
        solution[X].ShouldBeNear(Column(2, -3), 1e-5);
    }

    [Fact]
    public void CompilingAMatrixConstraintDoesNotCallItsMap()
    {
        var map = new MatrixMap("fragile", 1, 2, _ => throw new ArithmeticException(), (_, _) => throw new ArithmeticException());

        Problem.Minimize(T).SubjectTo(Psd(Apply(map, T) - Identity(2))).Explain().Should().Contain("fragile(t): replaced by its tangent");
    }

    [Fact]
    public void SeveralArgumentsArriveInOrderAndColumnByColumn()
    {
        var (matrix, copy) = (Variable.Matrix("M", 2, 2), Of(Cone.Nonnegative(5), 5, x => x, _ => Eye(5)));

        new Assignment { [T] = 9, [matrix] = Rows([1, 2], [3, 4]) }.Evaluate(Apply(copy, T, matrix)).Column(0).ShouldBeNear(Column(9, 1, 3, 2, 4));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(-1, 1)]
    [InlineData(1, 4)]
    [InlineData(-1, 4)]
    public void ACallbacksExceptionReachesTheCallerIntact(int sign, int starts)
    {
        var thrown = new DivideByZeroException("mine");
        foreach (var map in new ScalarMap[] { new("value", 2, _ => throw thrown, x => x), new("gradient", 2, x => x * x, _ => throw thrown) })
        {
            var problem = Problem.Minimize(sign * Apply(map, X)).SubjectTo(Norm2(X - 3) <= 1);

            problem.Invoking(p => p.Solve(new() { Starts = starts, Threads = 2 }))
                .Should().ThrowExactly<DivideByZeroException>().Which.Should().BeSameAs(thrown);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void ACallbacksNaNIsReportedWithTheMapsName(int sign)
    {
        foreach (var map in new ScalarMap[] { new("mine", 2, _ => double.NaN, x => x), new("mine", 2, x => x * x, x => x * double.NaN) })
        {
            var solution = Problem.Minimize(sign * Apply(map, X)).SubjectTo(Norm2(X - 3) <= 1).Solve(From(3, 3));

            solution.Status.Should().Be(SolveStatus.NumericalFailure);
            solution.Message.Should().MatchRegex("[Mm]ap 'mine'.*finite");
        }
    }

    [Fact]
    public void MisuseNamesTheMap()
    {
        var point = new Assignment { [T] = 1 };
        MatrixMap Returning(Matrix<double> value) => new("bad", 1, 2, _ => value, (_, _) => value);
        (Func<object> Use, string Message)[] cases =
        [
            (() => Apply(Sine, X), "Map 'sine' takes 1 inputs, but*x (2×1)*has 2 entries."),
            (() => Apply(Squares(Cone.Exponential(), [0, 0, 1]), T), "Map 'F' has the cone Exponential*InCone."),
            (() => Apply(Squares(Cone.Product(Cone.Lorentz(1), Cone.Zero(1)), [1, 0]), T), "Map 'F' has the cone Product*"),
            (() => new DcMap(Sine, Monomial(2)), "Map 'sine'*'x^2'*must agree*"),
            (() => point.Evaluate(Apply(Returning(Eye(3)), T)), "Map 'bad': value returned a 3×3 matrix; it must be 2×2."),
            (() => point.Evaluate(Apply(Returning(Rows([1, 2], [3, 4])), T)), "Map 'bad': value returned 3 at (1, 0) and 2 at (0, 1)*symmetric."),
            (() => MapChecker.Check(new ScalarMap("bad", 2, _ => 0, _ => Column(1))), "Map 'bad': gradient returned 1 entries; it must return 2*"),
            (() => Problem.Minimize(Apply(Monomial(2), Exp(T))).Explain(), "*in x^2(Exp(t)), the argument is not affine*"),
        ];
        foreach (var (use, message) in cases)
        {
            use.Should().Throw<SystemException>(message).WithMessage(message);
        }
    }
}
