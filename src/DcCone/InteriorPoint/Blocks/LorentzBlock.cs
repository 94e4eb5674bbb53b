using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// A Lorentz cone, plain or rotated, with Nesterov-Todd scaling. Both are the Jordan algebra with a unit vector e and the
/// reflection Q = 2eeᵀ − I, in which det x = xᵀQx; only e differs. Then W = η²(2wwᵀ − Q), and its root is η(2vvᵀ − Q).
/// </summary>
internal sealed class LorentzBlock(int offset, int dimension, bool rotated) : KeptBlock(offset, dimension)
{
    /// <summary>Up to this dimension W is a dense block; above, it is the identity with two extra unknowns.</summary>
    private const int LargestDense = 6;

    /// <summary>From this length on, an inner product uses vector instructions.</summary>
    private const int LongVector = 16;

    private const double RootHalf = 0.7071067811865476;

    private readonly double[] storage = new double[5 * dimension];
    private Clique? clique;
    private double eta;
    private double primalDeterminant;
    private double dualDeterminant;

    public override int Degree => 1;

    private bool IsDense => Dimension <= LargestDense;

    private Span<double> W => storage.AsSpan(0, Dimension);

    private Span<double> V => storage.AsSpan(Dimension, Dimension);

    public override void Claim(Unknowns unknowns)
    {
        base.Claim(unknowns);
        if (!IsDense)
        {
            unknowns.AddAuxiliary(1);
            unknowns.AddAuxiliary(-1);
        }
    }

    public override void Declare(SymmetricPattern pattern, Unknowns unknowns)
    {
        clique = IsDense ? pattern.AddClique(FirstUnknown, Dimension) : null;
        for (var i = 0; i < Dimension && !IsDense; i++)
        {
            pattern.Add(FirstUnknown + Dimension, FirstUnknown + i);
            pattern.Add(FirstUnknown + Dimension + 1, FirstUnknown + i);
        }
    }

    public override void AddCentre(PrimalDual point, double primal, double dual)
    {
        AddUnit(primal, Own(point.S));
        AddUnit(dual, Own(point.Z));
    }

    public override bool TryAccept(PrimalDual point, int threads)
    {
        var s = Own(point.S);
        var z = Own(point.Z);
        (primalDeterminant, dualDeterminant) = (Form(s, s), Form(z, z));
        return primalDeterminant > 0 && dualDeterminant > 0 && Head(s) > 0 && Head(z) > 0;
    }

    public override bool TryScale(PrimalDual point, int threads)
    {
        var s = Own(point.S);
        var z = Own(point.Z);
        var w = W;
        var v = V;
        var (primalSize, dualSize) = (Math.Sqrt(primalDeterminant), Math.Sqrt(dualDeterminant));
        var norm = Math.Sqrt(2 + 2 * Math.Max(1, Dot(s, z) / (primalSize * dualSize)));
        eta = Math.Sqrt(primalSize / dualSize);
        Combine(1 / (primalSize * norm), s, 1 / (dualSize * norm), z, w);
        var scale = 1 / Math.Sqrt(2 * Head(w) + 2);
        for (var i = 0; i < v.Length; i++)
        {
            v[i] = scale * w[i];
        }

        AddUnit(scale, v);
        return double.IsFinite(eta * scale);
    }

    public override void Assemble(SymmetricMatrix matrix, RunContext context)
    {
        if (clique is null)
        {
            AssembleExpanded(matrix);
            return;
        }

        var w = W;
        var column = Scratch(0);
        for (var j = 0; j < w.Length; j++)
        {
            for (var i = j; i < w.Length; i++)
            {
                column[i] = 2 * w[i] * w[j];
            }

            if (j == 0)
            {
                column[rotated ? 1 : 0] -= 1;
            }
            else if (j > 1 || !rotated)
            {
                column[j] += 1;
            }

            clique.AddColumn(j, -eta * eta, column[j..]);
        }
    }

    public override double StepLength(PrimalDual point, PrimalDual step, double limit, int threads) =>
        Shorten(Own(point.Z), Own(step.Z), dualDeterminant, Shorten(Own(point.S), Own(step.S), primalDeterminant, limit));

    // With the root R of W and λ = Rz, the second-order term is R·u, where λ∘u = (R⁻¹ds)∘(R·dz).
    public override void Correct(PrimalDual point, PrimalDual step, double mu, double weight, Span<double> target, int threads)
    {
        var z = Own(point.Z);
        var a = Scratch(0);
        var b = Scratch(1);
        var u = Scratch(2);
        Combine(0, V, 1, V, u);
        Combine(2 * Dot(u, Own(step.S)) / eta, u, -1 / eta, Own(step.S), a);
        ApplyRoot(Own(step.Z), b);
        var (headA, headB) = (Head(a), Head(b));
        for (var i = 0; i < u.Length; i++)
        {
            u[i] = headA * b[i] + headB * a[i];
        }

        AddUnit(Dot(a, b) - 2 * headA * headB, u);
        var lambda = a;
        ApplyRoot(z, lambda);
        var (head, productHead) = (Form(lambda, u) / Math.Sqrt(primalDeterminant * dualDeterminant), Head(u));
        var reciprocal = 1 / Head(lambda);
        for (var i = 0; i < u.Length; i++)
        {
            u[i] = (u[i] - head * lambda[i]) * reciprocal;
        }

        AddUnit(2 * head - productHead * reciprocal, u);
        ApplyRoot(u, b);
        Combine(-weight, b, mu / dualDeterminant, z, Own(target));
    }

    protected override void ApplyScaling(ReadOnlySpan<double> input, Span<double> output, int threads)
    {
        var half = Scratch(0);
        ApplyRoot(input, half);
        ApplyRoot(half, output);
    }

    private static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        if (x.Length >= LongVector)
        {
            return Dense.Dot(x, y);
        }

        var sum = 0.0;
        for (var i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    // With w = w₀e + r·t for a unit t ⊥ e, and ρ = w₀ + r, W/η² has the eigenvalues ρ^±2 on (e ± t)/√2 and 1 elsewhere.
    // So it is I + aaᵀ − bbᵀ with ‖b‖ < 1, which keeps the system quasi-definite.
    private void AssembleExpanded(SymmetricMatrix matrix)
    {
        var tail = Scratch(0);
        var unit = Scratch(1);
        W.CopyTo(tail);
        AddUnit(-Head(W), tail);
        unit.Clear();
        AddUnit(1, unit);
        var radius = Math.Sqrt(Dot(tail, tail));
        var rho = Math.Sqrt(1 + radius * radius) + radius;
        var (up, down) = (eta * Math.Sqrt(radius * rho), eta * Math.Sqrt(radius / rho));
        var reciprocal = radius > 0 ? 1 / radius : 0;
        for (var i = 0; i < Dimension; i++)
        {
            var position = matrix.Starts[FirstUnknown + i];
            var extra = matrix.Rows[position + 1] == FirstUnknown + Dimension ? position
                + 1 : matrix.Find(FirstUnknown + Dimension, FirstUnknown + i);
            matrix.Values[position] -= eta * eta;
            matrix.Values[extra] = up * (unit[i] + tail[i] * reciprocal);
            matrix.Values[extra + 1] = down * (unit[i] - tail[i] * reciprocal);
        }

        matrix.Values[matrix.Starts[FirstUnknown + Dimension]] = 1;
        matrix.Values[matrix.Starts[FirstUnknown + Dimension + 1]] = -1;
    }

    // det(x + α·d) = det x·(1 + αλ₁)(1 + αλ₂), and the smaller λ bounds the step.
    private double Shorten(ReadOnlySpan<double> x, ReadOnlySpan<double> d, double determinant, double limit)
    {
        var mean = Form(x, d) / determinant;
        var smallest = mean - Math.Sqrt(double.MaxNative(0, mean * mean - Form(d, d) / determinant));
        return smallest * limit < -1 ? -1 / smallest : limit;
    }

    private Span<double> Scratch(int index) => storage.AsSpan((2 + index) * Dimension, Dimension);

    private void ApplyRoot(ReadOnlySpan<double> x, Span<double> result) => Combine(2 * eta * Dot(V, x), V, -eta, x, result);

    /// <summary>eᵀx.</summary>
    private double Head(ReadOnlySpan<double> x) => rotated ? RootHalf * (x[0] + x[1]) : x[0];

    /// <summary>xᵀQy.</summary>
    private double Form(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        rotated ? x[0] * y[1] + x[1] * y[0] - Dot(x[2..], y[2..]) : x[0] * y[0] - Dot(x[1..], y[1..]);

    /// <summary>x += a·e.</summary>
    private void AddUnit(double a, Span<double> x)
    {
        x[0] += rotated ? RootHalf * a : a;
        x[1] += rotated ? RootHalf * a : 0;
    }

    /// <summary>result ← a·x + b·Qy.</summary>
    private void Combine(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> result)
    {
        result[0] = a * x[0] + b * y[rotated ? 1 : 0];
        result[1] = a * x[1] + b * (rotated ? y[0] : -y[1]);
        for (var i = 2; i < result.Length; i++)
        {
            result[i] = a * x[i] - b * y[i];
        }
    }
}
