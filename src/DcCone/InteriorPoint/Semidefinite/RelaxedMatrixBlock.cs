using DcCone.Conic;
using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// A condensed semidefinite block with a semidefinite slack, whose elimination leaves the scaling G₁⊗G₁ + G₂⊗G₂.
/// One congruence T makes both G₁ and G₂ diagonal, and with them that sum, so its inverse costs O(n³).
/// </summary>
internal sealed class RelaxedMatrixBlock : CondensedMatrixBlock
{
    private readonly DenseSchur schur;
    private readonly MatrixVariableBlock slack;
    private readonly SymmetricEigen eigen;
    private readonly Congruence congruence;
    private readonly double[] transform;
    private readonly double[] work;
    private readonly double[] weights;
    private readonly double[] own;
    private readonly double[] slacks;

    public RelaxedMatrixBlock(
        int offset, int[] variables, MatrixList list, MatrixVariableBlock slack, CompressedMatrix jacobian, SchurScratch scratch)
        : base(offset, new NesterovToddScaling(list.Order), variables, list, jacobian)
    {
        var n = list.Order;
        this.slack = slack;
        (schur, eigen, congruence) = (new DenseSchur(list, scratch), new SymmetricEigen(n), new Congruence(n));
        (transform, work, weights) = (new double[n * n], new double[n * n], new double[n * n]);
        (own, slacks) = (new double[n], new double[n]);
    }

    public override double Work => 2 * base.Work;

    public override bool TryScale(PrimalDual point, int threads)
    {
        var ratio = Math.Abs(slack.Ratio);
        if (!base.TryScale(point, threads) || !slack.Scaling.TryScale(slack.Own(point.S), threads) || !TryDiagonalize(ratio, threads))
        {
            return false;
        }

        Measure(Scaling, 1, own, threads);
        Measure(slack.Scaling, ratio, slacks, threads);
        for (int j = 0, n = Order; j < n; j++)
        {
            for (var i = j; i < n; i++)
            {
                weights[i + j * n] = weights[j + i * n] = 1 / (own[i] * own[j] + slacks[i] * slacks[j]);
            }
        }

        return true;
    }

    protected override MatrixView FormComplement(RunContext context) => schur.Form(transform, weights, context);

    protected override void Condense(ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> condensed, int threads)
    {
        Vectors.Combine(1, primal, -1, target, condensed);
        ApplyInverse(condensed, threads);
    }

    protected override void Expand(ReadOnlySpan<double> target, PrimalDual step, int threads)
    {
        Vectors.Combine(1, Own(target), -1, Own(step.S), Own(step.Z));
        ApplyInverse(Own(step.Z), threads);
        Complete(target, step, threads);
    }

    // With G₁ + G₂ = LLᵀ, the eigenvectors Q of L⁻¹G₁L⁻ᵀ give T = L⁻ᵀQ. The eigenvalues lie between 0 and 1.
    private bool TryDiagonalize(double ratio, int threads)
    {
        var sum = Scaling.View(weights);
        var share = Scaling.View(transform);
        Vectors.Combine(1, Scaling.Left, ratio, slack.Scaling.Left, weights);
        if (!Cholesky.TryFactor(sum, threads))
        {
            return false;
        }

        ((NesterovToddScaling)Scaling).Root.CopyTo(transform, 0);
        Triangular.Solve(Side.Left, sum, Op.None, share, threads);
        Dense.RankUpdate(1, share, Op.None, 0, Scaling.View(work), threads);
        if (!eigen.Decompose(Scaling.View(work), own, share, threads))
        {
            return false;
        }

        Triangular.Solve(Side.Left, sum, Op.Transpose, share, threads);
        return true;
    }

    /// <summary>The diagonal of TᵀGT as sums of squares, which keeps its tiny entries positive and accurate.</summary>
    private void Measure(MatrixScaling scaling, double ratio, double[] diagonal, int threads)
    {
        var product = Scaling.View(work);
        Dense.Multiply(
            1, Scaling.View(((NesterovToddScaling)scaling).Root), Op.Transpose, Scaling.View(transform), Op.None, 0, product, threads);
        for (var j = 0; j < Order; j++)
        {
            diagonal[j] = ratio * Dense.Dot(product.Column(j), product.Column(j));
        }
    }

    private void ApplyInverse(Span<double> packed, int threads)
    {
        Packed.Unpack(packed, Order, work);
        congruence.Apply(transform, Op.Transpose, work, threads);
        Vectors.Multiply(work, weights, work);
        congruence.Apply(transform, Op.None, work, threads);
        Packed.Pack(work, Order, packed);
    }
}
