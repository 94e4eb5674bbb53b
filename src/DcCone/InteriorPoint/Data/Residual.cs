namespace DcCone.InteriorPoint;

/// <summary>A value for each dual equation (one per variable) and each primal equation (one per row), in one array.</summary>
internal sealed class Residual(int variables, int rows)
{
    public double[] Values { get; } = new double[variables + rows];

    public Span<double> Dual => Values.AsSpan(0, variables);

    public Span<double> Primal => Values.AsSpan(variables, rows);
}
