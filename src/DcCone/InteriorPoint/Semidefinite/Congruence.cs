using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>The products TᵀXT and TXTᵀ of square matrices of one order.</summary>
internal sealed class Congruence(int order)
{
    /// <summary>Up to this order, the whole product costs less than a triangle and its mirror image.</summary>
    private const int SmallOrder = 48;

    private readonly double[] half = new double[order * order];

    /// <summary>X ← TᵀXT for <see cref="Op.Transpose"/>, and TXTᵀ otherwise.</summary>
    public void Apply(double[] t, Op op, double[] x, int threads)
    {
        var other = op == Op.None ? Op.Transpose : Op.None;
        var transform = new MatrixView(t, order, order);
        var matrix = new MatrixView(x, order, order);
        var product = new MatrixView(half, order, order);
        Dense.Multiply(1, matrix, Op.None, transform, other, 0, product, threads);
        if (order <= SmallOrder)
        {
            Dense.Multiply(1, transform, op, product, Op.None, 0, matrix, threads);
        }
        else
        {
            Dense.MultiplyLower(1, transform, op, product, Op.None, 0, matrix, threads);
            Dense.MirrorLower(matrix);
        }
    }
}
