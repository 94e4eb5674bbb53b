using DcCone.Cones;
using DcCone.Tests.Modeling;
using FluentAssertions.Execution;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;
using static DcCone.Tests.Modeling.Sample;

namespace DcCone.Tests.Decomposition;

/// <summary>A convex model must be recognised however it is written, and a nonconvex one must never be taken for convex.</summary>
public class ConvexityTests
{
    private static readonly ScalarVariable A = Variable.Scalar("a");
    private static readonly ScalarVariable B = Variable.Scalar("b");
    private static readonly VectorVariable V = Variable.Vector("v", 3);
    private static readonly MatrixVariable X = Variable.Matrix("X", 3, 2);
    private static readonly MatrixVariable S = Variable.Symmetric("S", 3);
    private static readonly Parameter Up = Parameter.Scalar("up");
    private static readonly Parameter Down = Parameter.Scalar("down");
    private static readonly Parameter Data = Parameter.Matrix("data", 3, 3);
    private static readonly Parameter Covariance = Parameter.Matrix("covariance", 3, 3);
    private static readonly Matrix<double> Definite = new Random(1).Definite(3);
    private static readonly Matrix<double> Singular = Rows([1, -1, 0], [-1, 2, -1], [0, -1, 1]);
    private static readonly Matrix<double> General = new Random(2).Matrix(3, 3);
    private static readonly Assignment Values = new() { [Up] = 2, [Down] = -3, [Data] = General, [Covariance] = Definite };

    [Fact]
    public void ConvexObjectivesAreSolvedInOneStepAndTheirNegativesAreNotConvex()
    {
        Expression[] objectives =
        [
            A * A, (A - 1) * (A - 2), (A * A) + (A * B) + (B * B), (2 * Square(A)) - Square(A - 1), (A + B) * 3 * (A + B + 1),
            V.T * Definite * V, V.T * (Singular * V), Dot(V, Definite * V), (V - 1).T * Singular * (V + 2),
            V.T * (Definite + General - General.Transpose()) * V, Trace(X.T * Singular * X), Trace(X * X.T), Trace(Definite * X * X.T),
            Sum(Hadamard(X, X)), Trace(S * S), Sum(X.T * X), (X.T * X)[1, 1], SumSquares((General * X) - 1) / 2,
            SumSquares(V) - (Square(Sum(V)) / 3), Max(Diag(X * X.T)), Square(Norm2(V)), Square(Pos(A)), Square(Max(A, B, 0)),
            Square(Min(A, -1)), SumSquares(Maximum(V, 0)), Square(1 + Square(A)), Abs(-Exp(A)), Power(Abs(A), 3), Power(Norm2(V), 1.5),
            Power(Norm1(V), 4), Power(SumSquares(V), 2.5), Square(SumLargest(Abs(V), 2)), Square(LogSumExp(Abs(V))),
            Sqrt(SumSquares(V - 1)), Sqrt(Square(A) + Square(B) + 1), Norm2(VStack(Norm1(V), 1)), Huber(Norm2(V - 3)), NormInf(Square(V)),
            Norm(Exp(V), 3), Exp(SumSquares(V)), Logistic(Abs(A)), Max(Square(A), -Log(B)), -Min(Sqrt(A), 1 - Square(B)),
            -Log(1 - Square(A)), Inverse(Sqrt(A)), -GeoMean(Sqrt(V)), QuadOverLin(Abs(V), Sqrt(A)), LogSumExp(Square(V)),
            -LogDet(Identity(2) - (X.T * X)), LambdaMax((X * X.T) + S), TraceInverse(Identity(3) - Diag(Square(V))),
            RelativeEntropy(A, Sqrt(B)), -LambdaMin(S - (S * S)), Up * Norm1(V), Down * Sqrt(A), Up * V.T * Definite * V,
            Down * A * A * Down, Norm2(V) / Up, Square(Up * Abs(A)), SumSquares((Data * V) - Up), V.T * Data.T * Data * V,
            V.T * Covariance * V, Dot(Square(Data.Column(0)), Abs(V)), Exp(Down) * Exp(A), Square(A) + (Up * Square(A - 1)),
            Square(A * Up) - Square(A), Trace(X.T * Covariance * X), V.T * Diag(Diag(Covariance)) * V,
        ];
        using var scope = new AssertionScope();
        foreach (var objective in objectives)
        {
            Solve(Problem.Minimize(objective)).Status.Should().Be(SolveStatus.Optimal, $"{objective} is convex");
            new Surrogate(Problem.Maximize(-objective), parameters: Values).IsConvex.Should().BeTrue($"{objective} is convex");
            new Surrogate(Problem.Maximize(objective), parameters: Values).IsConvex.Should().BeFalse($"{objective} is not concave");
        }
    }

    [Fact]
    public void ConvexConstraintsAreSolvedInOneStep()
    {
        Constraint[] constraints =
        [
            Square(V) <= Sqrt(A), Log(A) >= Exp(B) - 5, Nsd((X.T * X) - Identity(2)), Psd(S - (X * X.T)), Psd(S - (V * V.T)),
            Nsd((X.T * Singular * X) - Identity(2)), Nsd((General.Transpose() * S) + (S * General) + (S * Definite * S) - Identity(3)),
            Psd(Identity(3) - (General * X * X.T * General.Transpose())), Psd(Block([[Identity(2) - (X.T * X), X.T], [X, S]])),
            Psd(Block([[1 - Square(A), B], [B, Log(V[0])]])), Psd(S - (Exp(A) * Singular)),
            Nsd((((X - 1).T * (X + 1)) + ((X + 1).T * (X - 1))) / 2), Psd(S + (Down * X * X.T)), Psd(Identity(2) - (X * X.T)[1.., 1..]),
            Psd(Identity(4) - Kronecker(Identity(2), X.T * X)), Psd(Identity(2) - Block([[A * A, A * B], [B * A, B * B]])),
            Psd(1 - (A * A)), Psd(S - (SumSquares(V) * Identity(3))), Nsd((X.T * Covariance * X) - Identity(2)), Lorentz(Sqrt(A), Abs(V)),
            Lorentz(1 - Square(A), V), InCone(VStack(Square(A), 1, 2 + Log(B)), Cone.Exponential()),
            InCone(VStack(Sqrt(A), B, Norm1(V)), Cone.RotatedLorentz(3)), InCone(VStack(Min(V), 1, Square(A)), Cone.Power(0.3)),
            Square(A) - (A * A) + B == 1,
        ];
        using var scope = new AssertionScope();
        foreach (var constraint in constraints)
        {
            Solve(Problem.Minimize(A + B + Sum(X) + Trace(S) - Sum(V)).SubjectTo(constraint))
                .Status.Should().Be(SolveStatus.Optimal, $"{constraint} is convex");
        }
    }

    [Fact]
    public void NonconvexModelsAreNotTakenForConvex()
    {
        Expression[] objectives =
        [
            A * B, (A * A) + (2.001 * A * B) + (B * B), V.T * (Singular - (1e-6 * Eye(3))) * V, (1e12 * A * A) - (B * B),
            Trace(X[..2, ..] * X[..2, ..]), Power(A, 3), Square(Square(A) - 1), Abs(Log(A)), Square(Max(A, B)),
            Square(Max(Square(A) - 1, -0.5)), Sqrt(Abs(A)), Exp(-Square(A)), Sin(A), Down * Abs(A), V.T * Data * V,
            Square(A) + (Down * Square(A)), Power(Square(A) - 1, 1.5), Sqrt(Square(A) - 1), Sqrt(Square(Square(A) - 1)), Square(A * B),
            Square(V.T * General * V), Square((Down * Abs(A)) + 1), Entropy(A), QuadOverLin(A, 1 + Square(B)),
            LambdaMax(Block([[0, Log(A)], [Log(A), 0]])),
        ];
        Constraint[] constraints =
        [
            Square(A) == 1, X.T * X == Identity(2), Psd((X.T * X) - Identity(2)), Nsd((A * S) - Identity(3)),
            Psd(Block([[1, Square(A)], [Square(A), B]])), Lorentz(Abs(A), V), Lorentz(1, Square(A) - 4),
            Nsd((X.T * (General + General.Transpose()) * X) - Identity(2)), Nsd(Hadamard(S, S) - 1),
        ];
        var constrained = constraints.Select(constraint => Problem.Minimize(0).SubjectTo(constraint));
        foreach (var problem in objectives.Select(Problem.Minimize).Concat(constrained))
        {
            new Surrogate(problem, parameters: Values).IsConvex.Should().BeFalse(problem.Explain(Values));
        }
    }

    private static Solution Solve(Problem problem) =>
        problem.SubjectTo(NormInf(VStack(A, B, V, Vec(X), Vec(S))) <= 4).Solve(new() { Parameters = Values, MaxIterations = 3 });
}
