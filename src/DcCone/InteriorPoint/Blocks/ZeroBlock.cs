namespace DcCone.InteriorPoint;

/// <summary>Equalities: s = 0, z is free, and W = 0.</summary>
internal sealed class ZeroBlock(int offset, int dimension) : KeptBlock(offset, dimension)
{
    public override int Degree => 0;

    public override double Work => Dimension;

    public override void AddCentre(PrimalDual point, double primal, double dual) => Own(point.S).Clear();

    public override bool TryAccept(PrimalDual point, int threads) => true;

    public override bool TryScale(PrimalDual point, int threads) => true;

    public override void Assemble(SymmetricMatrix matrix, RunContext context)
    {
    }

    public override double StepLength(PrimalDual point, PrimalDual step, double limit, int threads) => limit;

    public override void Correct(PrimalDual point, PrimalDual step, double mu, double weight, Span<double> target, int threads) =>
        Own(target).Clear();

    protected override void ApplyScaling(ReadOnlySpan<double> input, Span<double> output, int threads) => output.Clear();
}
