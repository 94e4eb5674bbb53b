using DcCone.Cones;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;
using static DcCone.Tests.Modeling.Sample;

namespace DcCone.Tests.Modeling;

/// <summary>A multiplier is the rate at which the optimal value changes when its constraint moves.</summary>
public class DualTests
{
    private const double Step = 1e-2;

    private static readonly MatrixVariable X = Variable.Matrix("X", 3, 2);
    private static readonly Matrix<double> Target = Rows([1.5, -0.4], [0.3, 2], [-1.2, 0.8]);

    // Each constraint holds a constant E. Its sign in the Lagrangian is that of the documented convention.
    private static readonly Dictionary<string, (int Rows, int Columns, int Sign, Func<Expression, Constraint> Make)> Cases = new()
    {
        ["at most"] = (3, 2, -1, e => X <= 0.5 + e),
        ["at least"] = (2, 3, 1, e => X.T >= e),
        ["equal"] = (1, 2, -1, e => ColumnSums(X) == e),
        ["convex"] = (3, 1, -1, e => RowSums(Square(X)) <= 1.5 + e),
        ["nonconvex"] = (1, 2, 1, e => ColumnSums(Square(X)) >= 6 + e),
        ["nonconvex equality"] = (3, 1, -1, e => RowSums(Square(X)) == 3 + e),
        ["Psd"] = (2, 2, -1, e => Psd(X[..2, ..] + X[..2, ..].T - (3.5 * Identity(2)) + e)),
        ["Nsd"] = (2, 2, 1, e => Nsd((X.T * X) - Identity(2) + e)),
        ["nonconvex Psd"] = (2, 2, -1, e => Psd((X.T * X) - (6 * Identity(2)) + e)),
        ["matrix equality"] = (2, 2, -1, e => X.T * X == Identity(2) + e),
        ["matrix equality, reversed"] = (2, 2, 1, e => (8 * Identity(2)) + e == X.T * X),
        ["Lorentz"] = (3, 1, -1, e => Lorentz(X[0, 0] + e[0], X[1.., 1] + e[1..])),
        ["nonconvex Lorentz"] = (3, 1, -1, e => Lorentz(1 + e[0], Square(X[.., 0][1..]) - 3 + e[1..])),
        ["exponential"] = (3, 1, -1, e => InCone(VStack(X[0, 0], X[2, 1], X[1, 1]) + e, Cone.Exponential())),
        ["product"] = (6, 1, -1, e => InCone(Vec(X) + e, Cone.Product(Cone.Semidefinite(2), Cone.Nonnegative(1), Cone.Lorentz(2)))),
        ["map"] = (3, 3, 1, e => Nsd(Apply(ExampleMaps.Outer(3), X.Column(0)) - Identity(3) + e)),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void AMultiplierHasTheConstraintsShapeAndTheDocumentedSign(string name)
    {
        var (rows, columns, sign, make) = Cases[name];
        var direction = rows == columns ? new Random(1).Symmetric(rows) + Eye(rows) : new Random(1).Matrix(rows, columns);
        var slope = (Solve(make(Step * direction), 1).Objective - Solve(make(-Step * direction), 1).Objective) / (2 * Step);
        Math.Abs(slope).Should().BeGreaterThan(0.02);

        foreach (var sense in (int[])[1, -1])
        {
            var constraint = make(0 * direction);
            var dual = Solve(constraint.Named("named"), sense).Dual(constraint);

            (dual.RowCount, dual.ColumnCount).Should().Be((rows, columns));
            (sign * dual.PointwiseMultiply(direction).RowSums().Sum()).ShouldBeNear(slope, 2e-3);
        }
    }

    private static Solution Solve(Constraint constraint, int sense) =>
        (sense > 0 ? Problem.Minimize(SumSquares(X - Target)) : Problem.Maximize(-SumSquares(X - Target)))
            .SubjectTo(constraint).Solve(new() { Start = new() { [X] = Target } });
}
