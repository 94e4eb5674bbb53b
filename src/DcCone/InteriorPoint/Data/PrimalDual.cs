namespace DcCone.InteriorPoint;

/// <summary>A point (x, s, z, κ, τ) of the homogeneous embedding, or a direction in its space, in one array.</summary>
internal sealed class PrimalDual(int variables, int rows)
{
    public double[] Values { get; } = new double[variables + 2 * rows + 2];

    public Span<double> X => Values.AsSpan(0, variables);

    public Span<double> S => Values.AsSpan(variables, rows);

    public Span<double> Z => Values.AsSpan(variables + rows, rows);

    public ref double Kappa => ref Values[^2];

    public ref double Tau => ref Values[^1];

    public void CopyTo(PrimalDual other) => Values.CopyTo(other.Values, 0);
}
