using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>A semidefinite block with many rows: it adds the Schur complement JᵀW⁻¹J on its variables.</summary>
internal sealed class CondensedMatrixBlock(int offset, int[] variables, SchurComplement schur, CompressedMatrix jacobian)
    : SemidefiniteBlock(offset, schur.Scaling)
{
    private Clique? clique;

    public override bool IsInDualForm => true;

    public override void Declare(SymmetricPattern pattern, Unknowns unknowns) => clique = pattern.AddClique(unknowns.OfVariables(variables));

    public override void Assemble(SymmetricMatrix matrix, RunContext context) => clique!.Add(1, schur.Form(jacobian.Entries, null, context));

    public override void Reduce(ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> reduced, Span<double> condensed, int threads)
    {
        Scaling.Apply(Own(primal), Own(condensed), threads);
        Vectors.Combine(1, Own(condensed), -1, Own(target), Own(condensed));
    }

    public override void Recover(ReadOnlySpan<double> target, ReadOnlySpan<double> reduced, PrimalDual step, int threads) =>
        Complete(target, step, threads);
}
