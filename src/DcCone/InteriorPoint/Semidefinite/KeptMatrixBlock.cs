namespace DcCone.InteriorPoint;

/// <summary>A small semidefinite block over many variables: its rows stay in the reduced system, with W written out.</summary>
internal sealed class KeptMatrixBlock(int offset, int order) : SemidefiniteBlock(offset, new NesterovToddScaling(order))
{
    private readonly double[] column = new double[Packed.Length(order)];
    private int firstUnknown;
    private Clique? clique;

    public override void Claim(Unknowns unknowns) => firstUnknown = unknowns.AddRows(Offset, Dimension);

    public override void Declare(SymmetricPattern pattern, Unknowns unknowns) => clique = pattern.AddClique(firstUnknown, Dimension);

    // The entry for (i, j) and (k, l) is GᵢₖGⱼₗ + GᵢₗGⱼₖ, divided by √2 for each of the two that lies on the diagonal.
    public override void Assemble(SymmetricMatrix matrix, RunContext context)
    {
        var (n, g) = (Order, Scaling.Left);
        for (int l = 0, place = 0; l < n; l++)
        {
            for (var k = l; k < n; k++, place++)
            {
                for (int j = l, row = Packed.Index(n, l, l); j < n; row += n - j, j++)
                {
                    Vectors.Combine(g[j + l * n], g.AsSpan(j + k * n), g[j + k * n], g.AsSpan(j + l * n), column.AsSpan(row, n - j));
                    column[row] /= Packed.Root2;
                }

                clique!.AddColumn(place, k == l ? -1 / Packed.Root2 : -1, column.AsSpan(place));
            }
        }
    }

    public override void Reduce(
        ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> reduced, PrimalDual step, int threads) =>
        Vectors.Combine(1, Own(primal), -1, Own(target), reduced.Slice(firstUnknown, Dimension));

    public override void Recover(
        ReadOnlySpan<double> primal, ReadOnlySpan<double> target, ReadOnlySpan<double> reduced, PrimalDual step, int threads)
    {
        reduced.Slice(firstUnknown, Dimension).CopyTo(Own(step.Z));
        Complete(target, step, threads);
    }
}
