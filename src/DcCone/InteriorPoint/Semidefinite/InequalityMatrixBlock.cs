using DcCone.Conic;
using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>A condensed matrix inequality without a slack. It is in dual form, so it never needs W itself.</summary>
internal sealed class InequalityMatrixBlock(int offset, int[] variables, SchurComplement schur, CompressedMatrix jacobian)
    : CondensedMatrixBlock(offset, schur.Scaling, variables, schur.List, jacobian)
{
    public override bool IsInDualForm => true;

    protected override MatrixView FormComplement(RunContext context) => schur.Form(context);

    protected override void Condense(ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> condensed, int threads)
    {
        Scaling.ApplyAt(primal, schur.List.Columns.Indices, condensed, threads);
        Vectors.Combine(1, condensed, -1, target, condensed);
    }

    protected override void Expand(ReadOnlySpan<double> target, PrimalDual step, int threads) => Complete(target, step, threads);
}
