using DcCone.Cones;

namespace DcCone.InteriorPoint;

/// <summary>
/// An exponential or power cone, or the dual of one, with the scaling and the corrector of Dahl and Andersen, "A primal-dual
/// interior-point algorithm for nonsymmetric exponential-cone optimization". A linear map T takes z into the barrier's cone,
/// and T⁻ᵀ takes s into its dual; the fields are in those coordinates.
/// </summary>
internal sealed class NonsymmetricBlock : KeptBlock
{
    /// <summary>The secant update needs a distance from the central path well above the rounding error of that distance.</summary>
    private const double LeastDeviation = 1e-8;
    private const double DeviationNoise = 1e-13;

    /// <summary>The boundary is bracketed by halving the step, and then found by bisection.</summary>
    private const int MostHalvings = 40;
    private const int Bisections = 9;

    private readonly Barrier barrier;
    private readonly (Triple P, Triple Q, Triple R) map;
    private readonly (Triple P, Triple Q, Triple R) inverseTranspose;
    private readonly Triple[] hessian = new Triple[Barrier.FactorColumns];

    // W is the sum of the squares of the first rank columns, which are in the problem's coordinates.
    private readonly Triple[] scaling = new Triple[Barrier.FactorColumns + 1];
    private int rank;
    private Clique? clique;
    private Triple s;
    private Triple z;
    private Triple shadow;

    public NonsymmetricBlock(int offset, Cone cone)
        : base(offset, 3)
    {
        var (x, y, w) = (new Triple(1, 0, 0), new Triple(0, 1, 0), new Triple(0, 0, 1));
        (barrier, map) = cone switch
        {
            ExponentialCone => ((Barrier)new ExponentialBarrier(), (-1 * x, w, x - y)),
            PowerCone power => (new PowerBarrier(power.Exponent), (1 / power.Exponent * x, 1 / (1 - power.Exponent) * y, w)),
            { Dual: PowerCone power } => (new PowerBarrier(power.Exponent), (x, y, w)),
            _ => (new ExponentialBarrier(), (y, w, x)),
        };
        var scale = 1 / map.P.Dot(map.Q.Cross(map.R));
        inverseTranspose = (scale * map.Q.Cross(map.R), scale * map.R.Cross(map.P), scale * map.P.Cross(map.Q));
    }

    public override int Degree => 3;

    public override double Work => 1000;

    public override void Declare(SymmetricPattern pattern, Unknowns unknowns) => clique = pattern.AddClique(FirstUnknown, 3);

    public override void AddCentre(PrimalDual point, double primal, double dual)
    {
        (Triple.Read(Own(point.S)) + primal * Transposed(map, barrier.Centre)).Write(Own(point.S));
        (Triple.Read(Own(point.Z)) + dual * Transposed(inverseTranspose, barrier.Centre)).Write(Own(point.Z));
    }

    public override bool TryAccept(PrimalDual point, int threads)
    {
        (s, z) = Inner(point);
        return barrier.Contains(z) && barrier.DualContains(s);
    }

    // W maps z to s and, unless the point is central, the conjugate of s to the shadow of z. What is left of it follows μ∇²f(z).
    public override bool TryScale(PrimalDual point, int threads)
    {
        shadow = barrier.Expand(z, hessian);
        var (conjugate, mu) = (barrier.Conjugate(s), s.Dot(z) / 3);
        var (primalOffset, dualOffset) = (s - mu * shadow, z - mu * conjugate);
        var deviation = primalOffset.Dot(dualOffset) / (3 * mu);
        scaling[0] = 1 / Math.Sqrt(3 * mu) * s;
        if (deviation > LeastDeviation + DeviationNoise * mu * shadow.Length * conjugate.Length)
        {
            var axis = z.Cross(dualOffset);
            scaling[1] = 1 / Math.Sqrt(3 * mu * deviation) * primalOffset;
            scaling[2] = Math.Sqrt(mu / axis.Dot(SolveHessian(axis))) * axis;
            rank = 3;
        }
        else
        {
            for (rank = 1; rank <= hessian.Length; rank++)
            {
                scaling[rank] = Math.Sqrt(mu) * (hessian[rank - 1] - hessian[rank - 1].Dot(z) / 3 * shadow);
            }
        }

        var size = 0.0;
        for (var k = 0; k < rank; k++)
        {
            scaling[k] = Transposed(map, scaling[k]);
            size += scaling[k].Dot(scaling[k]);
        }

        return double.IsFinite(size);
    }

    public override void Assemble(SymmetricMatrix matrix, RunContext context)
    {
        Triple first = default, second = default, third = default;
        foreach (var column in scaling.AsSpan(0, rank))
        {
            (first, second, third) = (first + column.P * column, second + column.Q * column, third + column.R * column);
        }

        clique!.AddColumn(0, -1, [first.P, first.Q, first.R]);
        clique.AddColumn(1, -1, [second.Q, second.R]);
        clique.AddColumn(2, -1, [third.R]);
    }

    public override double StepLength(PrimalDual point, PrimalDual step, double limit, int threads)
    {
        var (ds, dz) = Inner(step);
        if (IsInterior(limit))
        {
            return limit;
        }

        var inside = limit / 2;
        for (var k = 0; k < MostHalvings && !IsInterior(inside); k++)
        {
            inside /= 2;
        }

        var width = inside;
        for (var k = 0; k < Bisections; k++)
        {
            width /= 2;
            inside += IsInterior(inside + width) ? width : 0;
        }

        return inside;

        bool IsInterior(double length) => barrier.Contains(z + length * dz) && barrier.DualContains(s + length * ds);
    }

    public override void Correct(PrimalDual point, PrimalDual step, double mu, double weight, Span<double> target, int threads)
    {
        var (ds, dz) = Inner(step);
        Transposed(map, mu * shadow + weight / 2 * barrier.ThirdDerivative(z, dz, SolveHessian(ds))).Write(Own(target));
    }

    protected override void ApplyScaling(ReadOnlySpan<double> input, Span<double> output, int threads)
    {
        var (vector, sum) = (Triple.Read(input), default(Triple));
        foreach (var column in scaling.AsSpan(0, rank))
        {
            sum += column.Dot(vector) * column;
        }

        sum.Write(output);
    }

    private static Triple Times((Triple P, Triple Q, Triple R) rows, Triple v) => new(rows.P.Dot(v), rows.Q.Dot(v), rows.R.Dot(v));

    private static Triple Transposed((Triple P, Triple Q, Triple R) rows, Triple v) => v.P * rows.P + v.Q * rows.Q + v.R * rows.R;

    private (Triple S, Triple Z) Inner(PrimalDual point) =>
        (Times(inverseTranspose, Triple.Read(Own(point.S))), Times(map, Triple.Read(Own(point.Z))));

    // By the Cauchy-Binet formula the adjugate and the determinant of FFᵀ are sums of squares, in which nothing cancels.
    private Triple SolveHessian(Triple vector)
    {
        var (sum, determinant) = (default(Triple), 0.0);
        for (var i = 0; i < hessian.Length; i++)
        {
            for (var j = i + 1; j < hessian.Length; j++)
            {
                var cross = hessian[i].Cross(hessian[j]);
                sum += cross.Dot(vector) * cross;
                for (var k = j + 1; k < hessian.Length; k++)
                {
                    var volume = cross.Dot(hessian[k]);
                    determinant += volume * volume;
                }
            }
        }

        return 1 / determinant * sum;
    }
}
