namespace DcCone.InteriorPoint;

/// <summary>Chares's barrier of the power cone |r| ≤ p^α·q^β, with β = 1 − α.</summary>
internal sealed class PowerBarrier(double exponent) : Barrier(twoSided: true, 1 - exponent, exponent)
{
    /// <summary>Beyond this margin, v_r is zero to rounding.</summary>
    private const double LargestMargin = 80;

    private readonly double alpha = exponent;
    private readonly double beta = 1 - exponent;

    public override Triple Centre => new(Math.Sqrt(1 + alpha), Math.Sqrt(1 + beta), 0);

    public override bool DualContains(Triple v) => v.P > 0 && v.Q > 0 && Margin(v) > 0;

    // With y = −r·v_r, the first two equations give p and q, and the third gives y.
    public override Triple Conjugate(Triple v)
    {
        var margin = Margin(v);
        var y = margin < LargestMargin ? 1 / Root(margin) : 0;
        var u = new Triple((alpha * y + 1 + alpha) / v.P, (beta * y + 1 + beta) / v.Q, 0);
        return u with { R = y > 0 ? -y / v.R : 0 };
    }

    protected override (double Height, Triple Slope, double Bend, Triple BendSlope) Surface(Triple u)
    {
        var height = u.Q * Math.Pow(u.P / u.Q, alpha);
        var slope = new Triple(alpha * height / u.P, beta * height / u.Q, 0);
        return (height, slope, alpha * beta * height, alpha * beta * slope);
    }

    private double Margin(Triple v) => 2 * Math.Log(v.Q / (beta * Math.Abs(v.R)) * Math.Pow(v.P * beta / (v.Q * alpha), alpha));

    /// <summary>Solves 2α·log(1 + at) + 2β·log(1 + bt) − log(1 + 2t) = margin, from the larger of two lower bounds.</summary>
    private double Root(double margin)
    {
        var (a, b) = (1 + 1 / alpha, 1 + 1 / beta);
        var t = Math.Max(margin / 4, (Math.Exp(margin - 2 * alpha * Math.Log(a / 2) - 2 * beta * Math.Log(b / 2)) - 1) / 2);
        for (var step = 0; step < MostNewtonSteps; step++)
        {
            var value = 2 * alpha * Math.Log(1 + a * t) + 2 * beta * Math.Log(1 + b * t) - Math.Log(1 + 2 * t);
            var change = (margin - value) / (2 * (1 + alpha) / (1 + a * t) + 2 * (1 + beta) / (1 + b * t) - 2 / (1 + 2 * t));
            t += change;
            if (change <= LastNewtonChange * t)
            {
                break;
            }
        }

        return t;
    }
}
