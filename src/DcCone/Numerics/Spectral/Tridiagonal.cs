namespace DcCone.Numerics;

/// <summary>Eigenvalues of a symmetric tridiagonal matrix with diagonal d and off-diagonal e, where e[i] joins i and i + 1.</summary>
internal static unsafe class Tridiagonal
{
    /// <summary>The unit roundoff, 2⁻⁵³.</summary>
    public const double Roundoff = 1.1102230246251565e-16;

    private const int MaxSweepsPerValue = 60;

    /// <summary>Up to this many sweeps, e[i] must be negligible beside its neighbours; after that, beside the norm.</summary>
    /// <remarks>The first test keeps small eigenvalues accurate, but the rounding noise in a large null space can stall it.</remarks>
    private const int StrictSweeps = 6;

    /// <summary>More than bisection alone needs to exhaust the precision.</summary>
    private const int MaxProbes = 200;

    /// <summary>The implicit QL iteration, for a matrix of norm about one. Leaves the eigenvalues in d, unsorted; e needs n entries.</summary>
    /// <remarks>The rotations are applied to the columns of <paramref name="vectors"/>, unless its origin is null.</remarks>
    public static bool Diagonalize(int n, double* d, double* e, Strided vectors, SimdKernels kernels)
    {
        var norm = Roundoff;
        for (var i = 0; i < n - 1; i++)
            norm = Math.Max(norm, Math.Abs(d[i]) + Math.Abs(d[i + 1]) + Math.Abs(e[i]));

        for (var first = 0; first < n; first++)
        {
            for (var sweep = 0; ; sweep++)
            {
                var floor = sweep < StrictSweeps ? Roundoff : norm;
                var last = first;
                while (last < n - 1 && Math.Abs(e[last]) > Roundoff * (Math.Abs(d[last]) + Math.Abs(d[last + 1]) + floor))
                    last++;
                if (last == first)
                    break;
                if (sweep == MaxSweepsPerValue)
                    return false;
                Sweep(first, last, d, e, n, vectors, kernels);
            }
        }

        return true;
    }

    /// <summary>The smallest eigenvalue, to a few roundoffs of the norm, by Laguerre's method inside a shrinking bracket.</summary>
    /// <remarks>
    /// Left of the spectrum, let G = Σ 1/(λᵢ − x) and H = Σ 1/(λᵢ − x)². The distance to the smallest eigenvalue is at least
    /// Laguerre's step and at most G/H. Bisection takes over where a cluster makes the step slow.
    /// </remarks>
    public static double Smallest(int n, double* d, double* e)
    {
        double low = d[0], high = d[0], norm = 0;
        for (var i = 0; i < n; i++)
        {
            var radius = (i > 0 ? Math.Abs(e[i - 1]) : 0) + (i < n - 1 ? Math.Abs(e[i]) : 0);
            low = Math.Min(low, d[i] - radius);
            high = Math.Min(high, d[i]);
            norm = Math.Max(norm, Math.Abs(d[i]) + radius);
        }

        var probe = low;
        for (var count = 0; count < MaxProbes && high - low > 4 * Roundoff * norm; count++)
        {
            var width = high - low;
            var isBelow = TrySumInverseDistances(n, d, e, probe, out var g, out var h);
            if (isBelow)
                low = probe + n / (g + Math.Sqrt((n - 1) * Math.Max(0, n * h - g * g)));
            high = isBelow ? Math.Min(high, probe + g / h) : probe;
            probe = isBelow && high - low <= width / 2 ? low : (low + high) / 2;
        }

        return Math.Min(low, high);
    }

    /// <summary>Differentiates the pivots of T − xI twice. False unless all are positive.</summary>
    private static bool TrySumInverseDistances(int n, double* d, double* e, double x, out double g, out double h)
    {
        double sum = 0, sumOfSlopes = 0, inverse = 0, term = 0, slope = 0;
        g = h = 0;
        for (var i = 0; i < n; i++)
        {
            var coupling = i > 0 ? e[i - 1] * e[i - 1] * inverse : 0;
            var pivot = d[i] - x - coupling;
            if (!(pivot > 0))
                return false;

            inverse = 1 / pivot;
            slope = coupling * (term * term + slope) * inverse;
            term = (1 + coupling * term) * inverse;
            slope += term * term;
            sum += term;
            sumOfSlopes += slope;
        }

        (g, h) = (sum, sumOfSlopes);
        return double.IsFinite(n * h);
    }

    /// <summary>Chases one bulge from the bottom of an unreduced block to its top, with Wilkinson's shift.</summary>
    private static void Sweep(int first, int last, double* d, double* e, int n, Strided vectors, SimdKernels kernels)
    {
        var ratio = (d[first + 1] - d[first]) / (2 * e[first]);
        var root = Math.Sqrt(ratio * ratio + 1);
        var g = d[last] - d[first] + e[first] / (ratio >= 0 ? ratio + root : ratio - root);
        double sine = 1, cosine = 1, correction = 0;
        for (var i = last - 1; i >= first; i--)
        {
            var bulge = sine * e[i];
            var kept = cosine * e[i];
            var length = e[i + 1] = Math.Sqrt(bulge * bulge + g * g);
            if (length == 0)
            {
                d[i + 1] -= correction;
                e[last] = 0;
                return;
            }

            sine = bulge / length;
            cosine = g / length;
            var lower = d[i + 1] - correction;
            var mixed = (d[i] - lower) * sine + 2 * kept * cosine;
            correction = sine * mixed;
            d[i + 1] = lower + correction;
            g = cosine * mixed - kept;
            if (vectors.Origin != null)
                kernels.Rotate(n, cosine, sine, vectors.At(0, i + 1).Origin, vectors.At(0, i).Origin);
        }

        d[first] -= correction;
        e[first] = g;
        e[last] = 0;
    }
}
