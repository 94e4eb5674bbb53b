using DcCone.Cones;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Tests.Cones;

public class ConeTests
{
    [Fact]
    public void Packing_keeps_the_trace_inner_product()
    {
        var cone = Cone.Semidefinite(3);
        var a = Matrix<double>.Build.DenseOfArray(new double[,] { { 1, 2, 3 }, { 2, 4, 5 }, { 3, 5, 6 } });
        var b = a * a;
        cone.Pack(a).Zip(cone.Pack(b), (x, y) => x * y).Sum().Should().BeApproximately((a * b).Trace(), 1e-10);
        (cone.Unpack(cone.Pack(a)) - a).FrobeniusNorm().Should().BeLessThan(1e-14);
        cone.Pack(a)[cone.IndexOf(1, 2)].Should().BeApproximately(5 * Math.Sqrt(2), 1e-14);
    }

    [Fact]
    public void A_large_matrix_loses_exactly_its_negative_eigenvalues()
    {
        var (cone, basis) = (Cone.Semidefinite(70), Matrix<double>.Build.Random(70, 70, seed: 1).QR().Q);
        double[] WithSpectrum(Func<int, double> value) =>
            cone.Pack(basis * Matrix<double>.Build.DenseDiagonal(70, 70, value) * basis.Transpose());
        cone.Project(WithSpectrum(k => k - 30)).Should().Equal(WithSpectrum(k => Math.Max(k - 30, 0)), (x, y) => Math.Abs(x - y) < 1e-11);
    }

    [Fact]
    public void A_rotated_cone_keeps_a_small_coordinate_beside_a_huge_one()
    {
        var cone = Cone.RotatedLorentz(3);
        cone.Distance([1e20, 1, 1e10]).Should().Be(0);
        cone.Project([1e20, 1, 2e10])[1].Should().BeApproximately(2, 1e-12);
    }

    [Fact]
    public void Each_factor_of_a_product_is_projected_at_its_own_scale() =>
        Cone.Product(Cone.Lorentz(2), Cone.Lorentz(2)).Project([0, 2e300, 0, 2e-300]).Should().Equal(1e300, 1e300, 1e-300, 1e-300);

    [Fact]
    public void Nested_products_are_flattened()
    {
        var cone = Cone.Product(Cone.Zero(2), Cone.Product(Cone.Lorentz(3), Cone.Semidefinite(2)));
        cone.Factors.Should().Equal(Cone.Zero(2), Cone.Lorentz(3), Cone.Semidefinite(2));
        (cone.OffsetOf(2), cone.Dimension).Should().Be((5, 8));
    }

    [Fact]
    public void Parameters_out_of_range_throw()
    {
        Action[] misuses =
        [
            () => Cone.Zero(-1), () => Cone.Nonnegative(-1), () => Cone.Lorentz(-1), () => Cone.RotatedLorentz(1), () => Cone.Semidefinite(-1),
            () => Cone.Semidefinite(100_000), () => Cone.Power(0), () => Cone.Power(1), () => Cone.Power(double.NaN),
            () => Cone.Product(Cone.Zero(1), null!), () => Cone.Product(Cone.Zero(1)).OffsetOf(1), () => Cone.Semidefinite(2).IndexOf(2, 0),
            () => Cone.Semidefinite(2).Pack(Matrix<double>.Build.Dense(2, 3)), () => Cone.Semidefinite(2).Unpack([1, 2]),
        ];
        misuses.Should().AllSatisfy(misuse => misuse.Should().Throw<ArgumentException>());
    }
}
