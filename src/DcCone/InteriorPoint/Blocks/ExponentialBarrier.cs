namespace DcCone.InteriorPoint;

/// <summary>The barrier of the exponential cone r ≤ p·log(q/p).</summary>
internal sealed class ExponentialBarrier() : Barrier(twoSided: false, 1, 1)
{
    public override Triple Centre => new(0.805102001584795, 1.290927709856958, -0.827838399065679);

    public override bool DualContains(Triple v) => v.R < 0 && v.Q > 0 && Margin(v) > 0;

    // With ω = −1/(p·v_r), the equations reduce to ω + log(1 + ω) = the margin of v.
    public override Triple Conjugate(Triple v)
    {
        var margin = Margin(v);
        var omega = Math.Max(margin / 2, margin - Math.Log(1 + margin));
        for (var step = 0; step < MostNewtonSteps; step++)
        {
            var change = (margin - omega - Math.Log(1 + omega)) * (1 + omega) / (2 + omega);
            omega += change;
            if (change <= LastNewtonChange * omega)
            {
                break;
            }
        }

        var p = -1 / (v.R * omega);
        var q = (1 + omega) / (omega * v.Q);
        return new(p, q, p * Math.Log(q / p) + 1 / v.R);
    }

    protected override (double Height, Triple Slope, double Bend, Triple BendSlope) Surface(Triple u)
    {
        var log = Math.Log(u.Q / u.P);
        return (u.P * log, new(log - 1, u.P / u.Q, 0), u.P, new(1, 0, 0));
    }

    private static double Margin(Triple v) => 1 - v.P / v.R - Math.Log(-v.R / v.Q);
}
