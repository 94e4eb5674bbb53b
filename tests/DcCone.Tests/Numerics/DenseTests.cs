using DcCone.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Tests.Numerics.PaddedMatrix;

namespace DcCone.Tests.Numerics;

public class DenseTests
{
    public static TheoryData<int> Widths => [128, 256, 512];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Products_match_MathNet_on_every_edge_and_block_boundary(int width)
    {
        var random = new Random(width);
        var execution = new Execution(1, SimdKernels.OfWidth(width));
        var shapes = Enumerable.Range(0, 160).Select(_ => (random.Next(1, 52), random.Next(1, 20), random.Next(1, 12))).ToList();
        (int, int, int)[] blocked = [(250, 70, 30), (61, 67, 300), (50, 1550, 4), (270, 5, 20)];
        shapes.AddRange(blocked.SelectMany(shape => Enumerable.Repeat(shape, 8)));
        foreach (var (index, (m, n, k)) in shapes.Index())
        {
            var (opA, opB, lower) = ((Op)(index & 1), (Op)(index >> 1 & 1), (index & 4) != 0);
            var (a, b, c) = (Random(random, m, k), Random(random, k, n), Random(random, m, n));
            var beta = new[] { 0, 1, -0.5 }[index % 3];
            var left = new PaddedMatrix(opA == Op.None ? a : a.Transpose());
            var right = new PaddedMatrix(opB == Op.None ? b : b.Transpose());
            var result = new PaddedMatrix(beta == 0 ? c * double.NaN : c, lower);

            if (lower)
                Dense.MultiplyLower(1.5, left.View, opA, right.View, opB, beta, result.View, execution);
            else
                Dense.Multiply(1.5, left.View, opA, right.View, opB, beta, result.View, execution);

            var expected = 1.5 * a * b + beta * c;
            AssertClose(result.Read(), lower ? expected.LowerTriangle() : expected, 1e-13);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Vector_products_and_rearrangements_match_MathNet(int width)
    {
        var random = new Random(width);
        var execution = new Execution(1, SimdKernels.OfWidth(width));
        foreach (var m in Enumerable.Range(1, 44).Append(75))
        {
            var n = random.Next(1, 45);
            var (a, x, y) = (Random(random, m, n), Random(random, n, 1).Column(0), Random(random, m, 1).Column(0));
            var result = y.ToArray();
            Dense.MultiplyVector(2, new PaddedMatrix(a).View, Op.None, x.ToArray(), 3, result, execution);
            AssertClose(result, 2 * a * x + 3 * y, 1e-13);

            result = x.ToArray();
            Dense.MultiplyVector(2, new PaddedMatrix(a).View, Op.Transpose, y.ToArray(), 0, result, execution);
            AssertClose(result, 2 * a.Transpose() * y, 1e-13);

            var gram = new PaddedMatrix(Random(random, m, m), lowerOnly: true);
            Dense.RankUpdate(1, new PaddedMatrix(a).View, Op.None, 0, gram.View, execution);
            result = y.ToArray();
            Dense.MultiplySymmetricVector(2, gram.View, y.ToArray(), 1, result, execution);
            AssertClose(result, 2 * a * a.Transpose() * y + y, 1e-12);
            Dense.Dot(result, y.ToArray(), execution).Should().BeApproximately(y.DotProduct(Vector<double>.Build.Dense(result)), 1e-11);

            var before = Vector<double>.Build.DenseOfArray(result);
            Dense.Combine(3, y.ToArray(), -2, result, result, execution);
            AssertClose(result, 3 * y - 2 * before, 0);

            var transposed = new PaddedMatrix(Random(random, n, m));
            Dense.Transpose(new PaddedMatrix(a).View, transposed.View, execution);
            AssertClose(transposed.Read(), a.Transpose(), 0);

            var square = Random(random, m, m);
            var (mirrored, averaged) = (new PaddedMatrix(square), new PaddedMatrix(square));
            Dense.MirrorLower(mirrored.View, execution);
            Dense.Symmetrize(averaged.View, execution);
            AssertClose(mirrored.Read(), square.LowerTriangle() + square.StrictlyLowerTriangle().Transpose(), 0);
            AssertClose(averaged.Read(), (square + square.Transpose()) / 2, 0);
        }
    }

    [Fact]
    public void A_product_of_depth_zero_scales_its_output()
    {
        double[] c = [1, 2, 3, 4];
        Dense.Multiply(1, new MatrixView([], 2, 0), Op.None, new MatrixView([], 0, 2), Op.None, 2, new MatrixView(c, 2, 2));
        c.Should().Equal(2, 4, 6, 8);
    }

    [Fact]
    public void Mismatched_shapes_throw_before_any_memory_is_touched()
    {
        var data = new double[6];
        var multiply = () => Dense.Multiply(1, new(data, 2, 3), Op.None, new(data, 2, 3), Op.None, 0, new(data, 2, 3));
        var overrun = () => { _ = new MatrixView(data, 2, 3, 3); };
        var outside = () => { _ = new MatrixView(data, 2, 3).Block(1, 0, 2, 1); };
        multiply.Should().Throw<ArgumentException>().WithMessage("*2×3*3×3*");
        overrun.Should().Throw<ArgumentException>().WithMessage("*stride 3*6 numbers*");
        outside.Should().Throw<ArgumentException>().WithMessage("*outside*");
    }

    [Theory]
    [InlineData(301, 301, false)]
    [InlineData(301, 301, true)]
    [InlineData(700, 90, true)]
    [InlineData(40, 900, false)]
    public void Threads_change_no_bit_of_a_product(int m, int n, bool lower)
    {
        var random = new Random(m);
        var (a, b, c) = (new PaddedMatrix(Random(random, m, 300)), new PaddedMatrix(Random(random, n, 300)), Random(random, m, n));
        Matrix<double> Run(int threads)
        {
            var result = new PaddedMatrix(c, lower);
            if (lower)
                Dense.MultiplyLower(0.7, a.View, Op.None, b.View, Op.Transpose, 0.3, result.View, threads);
            else
                Dense.Multiply(0.7, a.View, Op.None, b.View, Op.Transpose, 0.3, result.View, threads);
            return result.Read();
        }

        AssertClose(Run(2), Run(1), 0);
        AssertClose(Run(7), Run(1), 0);
    }
}
