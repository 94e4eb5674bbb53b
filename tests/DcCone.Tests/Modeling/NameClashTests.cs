using System.Diagnostics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Statistics;
using static System.Math;
using static DcCone.Atoms;

namespace Users;

/// <summary>A user's file, outside the library's namespace, that imports what users commonly do. The test is mostly that it compiles.</summary>
public class NameClashTests
{
    [Fact]
    public void AtomsResolveBesideOtherImports()
    {
        var x = DcCone.Variable.Symmetric("X", 2);
        Matrix<double> value = DenseMatrix.CreateIdentity(2);
        var sum = Trace(x) + Sum(Logistic(x)) + Max(Abs(x)) + Sum(Exp(x)) + Norm(x, 3) + Sum(Sin(Block([[x, 0], [0, 0]])));
        var expected = 2 + (2 * Log(1 + E)) + (2 * Log(2)) + Max(1, 0) + (2 * Exp(1)) + 2 + Cbrt(2) + (2 * Sin(1));

        new DcCone.Assignment { [x] = value }.Evaluate(sum)[0, 0].Should().BeApproximately(expected, 1e-12);
    }

    [Fact]
    public void NoPublicTypeSharesItsNameWithOneInACommonNamespace()
    {
        Type[] neighbours =
            [typeof(Stopwatch), typeof(Precision), typeof(Normal), typeof(Histogram), typeof(DenseMatrix), typeof(Matrix<>), typeof(Math)];
        var taken = neighbours.SelectMany(known =>
            known.Assembly.GetExportedTypes().Where(type => type.Namespace == known.Namespace && !type.IsNested));
        typeof(DcCone.Atoms).Assembly.GetExportedTypes().Select(type => type.Name).Should().NotIntersectWith(taken.Select(type => type.Name));
    }
}
