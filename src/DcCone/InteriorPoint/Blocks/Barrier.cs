namespace DcCone.InteriorPoint;

/// <summary>
/// A barrier of degree 3 for the cone under a concave, positively homogeneous φ(p, q):
/// f = −log(φ − r) − a·log p − b·log q, with a further −log(φ + r) if the cone is two-sided. Here −∇²φ = k·hhᵀ with h = (1/p, −1/q).
/// </summary>
internal abstract class Barrier(bool twoSided, double weightP, double weightQ)
{
    /// <summary>The most columns of a factor of the Hessian.</summary>
    public const int FactorColumns = 5;

    /// <summary>Newton's method for the conjugate point rises monotonically to its root, in far fewer steps.</summary>
    protected const int MostNewtonSteps = 50;

    /// <summary>Newton's method squares a relative change of this size down to rounding.</summary>
    protected const double LastNewtonChange = 1e-8;

    /// <summary>The point u with −∇f(u) = u.</summary>
    public abstract Triple Centre { get; }

    public bool Contains(Triple u) => u.P > 0 && u.Q > 0 && Surface(u).Height > (twoSided ? Math.Abs(u.R) : u.R);

    /// <summary>Whether a point is interior to the dual cone.</summary>
    public abstract bool DualContains(Triple v);

    /// <summary>The point u with −∇f(u) = v, for v interior to the dual cone.</summary>
    public abstract Triple Conjugate(Triple v);

    /// <summary>Returns −∇f(u), and writes the columns of F with ∇²f(u) = FFᵀ.</summary>
    public Triple Expand(Triple u, Span<Triple> factor)
    {
        var (height, slope, bend, _) = Surface(u);
        var (below, above) = (1 / (height - u.R), twoSided ? 1 / (height + u.R) : 0);
        factor[0] = below * (slope with { R = -1 });
        factor[1] = above * (slope with { R = 1 });
        factor[2] = Math.Sqrt(bend * (below + above)) * new Triple(1 / u.P, -1 / u.Q, 0);
        factor[3] = new(Math.Sqrt(weightP) / u.P, 0, 0);
        factor[4] = new(0, Math.Sqrt(weightQ) / u.Q, 0);
        return factor[0] + factor[1] + new Triple(weightP / u.P, weightQ / u.Q, 0);
    }

    /// <summary>∇³f(u)[a, b].</summary>
    public Triple ThirdDerivative(Triple u, Triple a, Triple b)
    {
        var (height, slope, bend, bendSlope) = Surface(u);
        var h = new Triple(1 / u.P, -1 / u.Q, 0);
        var (ha, hb) = (h.Dot(a), h.Dot(b));
        var surfaceTerm = ha * hb * bendSlope + bend * (hb * Turn(a) + ha * Turn(b));
        var sum = new Triple(-2 * weightP * a.P * b.P * h.P * h.P * h.P, 2 * weightQ * a.Q * b.Q * h.Q * h.Q * h.Q, 0);
        for (var side = -1; side <= (twoSided ? 1 : -1); side += 2)
        {
            var reciprocal = 1 / (height + side * u.R);
            var g = reciprocal * (slope with { R = side });
            var (ga, gb) = (g.Dot(a), g.Dot(b));
            sum += reciprocal * (surfaceTerm - bend * ((ha * gb + hb * ga) * h + ha * hb * g)) - 2 * ga * gb * g;
        }

        return sum;

        Triple Turn(Triple d) => new(-d.P * h.P * h.P, d.Q * h.Q * h.Q, 0);
    }

    /// <summary>φ, ∇φ, k and ∇k.</summary>
    protected abstract (double Height, Triple Slope, double Bend, Triple BendSlope) Surface(Triple u);
}
