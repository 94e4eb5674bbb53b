using System.Runtime.InteropServices;
using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// The HKM scaling Φ(X) = sym(V·X·U⁻¹), for large blocks. It needs no eigendecomposition: step lengths come from Lanczos's
/// method, and a product with a sparse X costs a single dense multiplication.
/// </summary>
internal sealed class HkmScaling : MatrixScaling
{
    /// <summary>A matrix with fewer than one nonzero in this many coordinates is multiplied entry by entry.</summary>
    private const int SparseRatio = 16;

    /// <summary>The relative error of a step length. The step stops short of the boundary by more.</summary>
    private const double LanczosTolerance = 5e-3;

    private readonly Lanczos lanczos;
    private readonly SymmetricOperator whitened;
    private readonly double[] stepV;
    private readonly double[] half;
    private readonly double[] work;
    private readonly double[] vector;
    private double[] factor = [];
    private double[] change = [];

    public HkmScaling(int order)
        : base(order)
    {
        var size = order * order;
        (Left, Right, stepV, half, work) = (new double[size], new double[size], new double[size], new double[size], new double[size]);
        (lanczos, whitened, vector) = (new Lanczos(order), MultiplyWhitened, new double[order]);
    }

    /// <summary>V.</summary>
    public override double[] Left { get; }

    /// <summary>U⁻¹.</summary>
    public override double[] Right { get; }

    public override bool TryScale(ReadOnlySpan<double> v, int threads)
    {
        Packed.Unpack(v, Order, Left);
        FactorU.CopyTo(Right, 0);
        Cholesky.InvertFromFactor(View(Right), threads);
        return true;
    }

    public override void Apply(ReadOnlySpan<double> input, Span<double> output, int threads)
    {
        if (Vectors.IsCleared(input))
        {
            output.Clear();
            return;
        }

        Sandwich(1, Left, input, threads);
        Packed.Pack(work, Order, output);
    }

    public override double StepLength(ReadOnlySpan<double> du, ReadOnlySpan<double> dv, double limit, int threads)
    {
        Packed.UnpackLower(du, Order, work);
        Packed.UnpackLower(dv, Order, stepV);
        return Shorten(FactorV, stepV, Shorten(FactorU, work, limit));
    }

    public override void Correct(ReadOnlySpan<double> du, double mu, double weight, Span<double> target, int threads)
    {
        Dense.MirrorLower(View(stepV));
        Sandwich(-weight, stepV, du, threads);
        Dense.AddScaled(mu, Right, work);
        Packed.Pack(work, Order, target);
    }

    /// <summary>work ← scale·sym(left·X·U⁻¹).</summary>
    private void Sandwich(double scale, double[] left, ReadOnlySpan<double> packed, int threads)
    {
        var zeros = MemoryMarshal.Cast<double, long>(packed).Count(0L);
        if ((long)(packed.Length - zeros) * SparseRatio < packed.Length)
        {
            MultiplySparse(View(left), packed, View(half));
        }
        else
        {
            Packed.Unpack(packed, Order, work);
            Dense.Multiply(1, View(left), Op.None, View(work), Op.None, 0, View(half), threads);
        }

        Dense.Multiply(scale, View(half), Op.None, View(Right), Op.None, 0, View(work), threads);
        Dense.Symmetrize(View(work));
    }

    private void MultiplySparse(MatrixView left, ReadOnlySpan<double> packed, MatrixView product)
    {
        product.Clear();
        for (int j = 0, k = 0; j < Order; j++)
        {
            Dense.AddScaled(packed[k++], left.Column(j), product.Column(j));
            for (var i = j + 1; i < Order; i++, k++)
            {
                if (packed[k] != 0)
                {
                    Dense.AddScaled(packed[k] / Packed.Root2, left.Column(i), product.Column(j));
                    Dense.AddScaled(packed[k] / Packed.Root2, left.Column(j), product.Column(i));
                }
            }
        }
    }

    /// <summary>LLᵀ + α·D stays positive definite while α times the smallest eigenvalue of L⁻¹DL⁻ᵀ exceeds −1.</summary>
    private double Shorten(double[] lower, double[] direction, double limit)
    {
        (factor, change) = (lower, direction);
        var (value, error) = lanczos.Smallest(Order, whitened, LanczosTolerance);
        return (value - error) * limit < -1 ? -1 / (value - error) : limit;
    }

    private void MultiplyWhitened(ReadOnlySpan<double> x, Span<double> y)
    {
        x.CopyTo(vector);
        Triangular.SolveVector(View(factor), Op.Transpose, vector);
        Dense.MultiplySymmetricVector(1, View(change), vector, 0, y);
        Triangular.SolveVector(View(factor), Op.None, y);
    }
}
