namespace DcCone.InteriorPoint;

/// <summary>A block all of whose rows are unknowns of the reduced system.</summary>
internal abstract class KeptBlock(int offset, int dimension) : ConeBlock(offset, dimension)
{
    protected int FirstUnknown { get; private set; }

    public override void Claim(Unknowns unknowns) => FirstUnknown = unknowns.AddRows(Offset, Dimension);

    public sealed override void Reduce(
        ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> reduced, PrimalDual step, int threads)
    {
        for (var i = 0; i < Dimension; i++)
        {
            reduced[FirstUnknown + i] = primal[Offset + i] - target[Offset + i];
        }
    }

    public sealed override void Recover(
        ReadOnlySpan<double> primal, ReadOnlySpan<double> target, ReadOnlySpan<double> reduced, PrimalDual step, int threads)
    {
        var ds = Own(step.S);
        var dz = Own(step.Z);
        reduced.Slice(FirstUnknown, Dimension).CopyTo(dz);
        ApplyScaling(dz, ds, threads);
        for (var i = 0; i < ds.Length; i++)
        {
            ds[i] = target[Offset + i] - ds[i];
        }
    }

    /// <summary>The product with W, from its factors: the entries of W itself lose its small eigenvalues to rounding.</summary>
    protected abstract void ApplyScaling(ReadOnlySpan<double> input, Span<double> output, int threads);
}
