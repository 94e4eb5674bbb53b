using DcCone.Cones;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Tests.Modeling.ExampleMaps;
using static DcCone.Tests.Modeling.Sample;

namespace DcCone.Tests.Modeling;

public class MapCheckerTests
{
    [Fact]
    public void RejectsThePapersMatrixOfConvexEntriesWithACounterexample()
    {
        var report = MapChecker.Check(ConvexEntries);

        (report.Passed, report.Derivative.Passed, report.Adjoint.Passed, report.Convexity.Passed).Should().Be((false, true, true, false));
        var (x, d) = (report.Convexity.Point, report.Convexity.Direction);
        var gap = ConvexEntries.Value(x + d) - ConvexEntries.Value(x) - ConvexEntries.Derivative(x, d);
        gap.AsMatrix(ConvexEntries.Cone).Eigenvalues()[0].Should().BeLessThan(-0.1);
        report.ToString().Should().Match(
            "Map 'entries' into Semidefinite(2): FAILED*not given*K-convexity: FAILED (error *) at x = (*) in the direction (*)");
    }

    [Fact]
    public void AcceptsThePapersMatrixWithASineOffTheDiagonal()
    {
        for (var seed = 0; seed < 3; seed++)
        {
            MapChecker.Check(Sine, seed: seed).Passed.Should().BeTrue();
        }
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1)]
    [InlineData(1e8)]
    public void FindsAnErrorOfATenthOfAPercentInEachCallbackAtAnyScale(double scale)
    {
        MapReport Check(double derivative, double adjoint, double hessian) => MapChecker.Check(new MatrixMap(
            "outer",
            3,
            3,
            x => scale * x.OuterProduct(x),
            (x, d) => scale * derivative * (x.OuterProduct(d) + d.OuterProduct(x)),
            (x, z) => 2 * scale * adjoint * (z * x),
            (_, z) => 2 * scale * hessian * z));

        Check(1, 1, 1).Passed.Should().BeTrue();
        Check(1.001, 1.001, 1.001).Derivative.Passed.Should().BeFalse();
        Check(1, 1.001, 1.001).Should().Match<MapReport>(report => report.Derivative.Passed && !report.Adjoint.Passed && report.Hessian!.Passed);
        Check(1, 1, 1.001).Should().Match<MapReport>(report => report.Adjoint.Passed && !report.Hessian!.Passed && !report.Passed);
    }

    [Fact]
    public void AcceptsKinksLargeOffsetsAndAffineMaps()
    {
        MapChecker.Check(new ScalarMap("norm", 5, x => x.L1Norm(), x => x.PointwiseSign())).Passed.Should().BeTrue();
        MapChecker.Check(new ScalarMap("offset", 2, x => 1e9 + (x * x), x => 2 * x)).Passed.Should().BeTrue();
        MapChecker.Check(new ScalarMap("affine", 2, x => x.Sum(), _ => Column(1, 1), _ => 0 * Eye(2))).Passed.Should().BeTrue();
        MapChecker.Check(new ScalarMap("quartic", 1, x => Math.Pow(x[0], 4), x => 4 * x.PointwisePower(3)), samples: 2000).Passed.Should().BeTrue();
    }

    [Fact]
    public void FindsOneDirectionOfNegativeCurvatureAmongMany()
    {
        var basis = new Random(1).Matrix(30, 30).QR().Q;
        var q = basis * Matrix<double>.Build.DenseDiagonal(30, 30, i => i == 0 ? -0.01 : 1) * basis.Transpose();

        MapChecker.Check(new ScalarMap("saddle", 30, x => x * q * x, x => 2 * q * x)).Convexity.Passed.Should().BeFalse();
    }

    [Fact]
    public void JudgesConvexityInTheOrderOfTheMapsOwnCone()
    {
        MapChecker.Check(Squares(Cone.Lorentz(2), [1, -1], [2, 1])).Passed.Should().BeTrue();
        MapChecker.Check(Squares(Cone.Nonnegative(2), [1, -1], [2, 1])).Convexity.Passed.Should().BeFalse();
        MapChecker.Check(Squares(Cone.Lorentz(2), [1, 1.1], [2, 1])).Convexity.Passed.Should().BeFalse();
    }

    [Fact]
    public void StaysInsideItsBoxAndReportsANaNOutsideTheDomain()
    {
        var barrier = new ScalarMap("barrier", 2, x => -x.Sum(Math.Log), x => -1 / x);

        MapChecker.Check(barrier, Column(2, 3), radius: 1.9).Passed.Should().BeTrue();
        MapChecker.Check(barrier).ToString().Should().Match("Map 'barrier'*FAILED (a result is NaN or infinite) at x = *");
    }
}
