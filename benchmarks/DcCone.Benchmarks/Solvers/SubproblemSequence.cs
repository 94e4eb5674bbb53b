using DcCone.Cones;
using DcCone.Conic;
using MathNet.Numerics.Distributions;

namespace DcCone.Benchmarks.Solvers;

/// <summary>Seeded convex subproblems of DC programs. Each is a function of the point at which the concave part is linearised.</summary>
internal sealed record SubproblemSequence(string Name, double[] Start, Func<double[], ConicProblem> At)
{
    /// <summary>The largest radius of equal circles in the unit square, with each distance replaced by its tangent: a linear program.</summary>
    public static SubproblemSequence Circles(int count)
    {
        var (random, radius) = (new Random(1), 2 * count);
        return new($"LP: {count} circles", [.. Enumerable.Range(0, radius).Select(_ => random.NextDouble()), 0], point =>
        {
            var (entries, bounds) = (new List<(int, int, double)>(), new List<double>());
            void Add(double bound, params (int Variable, double Weight)[] terms)
            {
                entries.AddRange(terms.Select(term => (bounds.Count, term.Variable, term.Weight)));
                bounds.Add(bound);
            }

            for (var k = 0; k < radius; k++)
            {
                Add(0, (k, -1), (radius, 1));
                Add(1, (k, 1), (radius, 1));
                for (var other = 0; k % 2 == 0 && other < k; other += 2)
                {
                    var (sine, cosine) = Math.SinCos(Math.Atan2(point[k + 1] - point[other + 1], point[k] - point[other]));
                    Add(0, (k, -cosine), (other, cosine), (k + 1, -sine), (other + 1, sine), (radius, 2));
                }
            }

            var matrix = CompressedMatrix.FromEntries(bounds.Count, radius + 1, entries);
            return new ConicProblem([.. new double[radius], -1], matrix, [.. bounds], Cone.Nonnegative(bounds.Count));
        });
    }

    /// <summary>
    /// Sparse recovery: minimise Σ log(0.1 + |xᵢ|) by reweighting, with Ax = b (a linear program), with ‖Ax − b‖ ≤ 0.1 (a second-order
    /// cone program), or with ½‖Ax − b‖² added to the objective (a quadratic one). The variables are x, its magnitudes and the residual.
    /// </summary>
    public static SubproblemSequence Recovery(string kind, int n)
    {
        const int EntriesPerColumn = 4;
        var (random, m) = (new Random(2), n / 4);
        var fit = Enumerable.Range(0, n * EntriesPerColumn)
            .Select(k => (Row: random.Next(m), Column: k % n, Value: Normal.Sample(random, 0, 1))).ToList();
        double[] observed = [.. Enumerable.Range(0, m).Select(_ => Normal.Sample(random, 0, 1))];
        var magnitudes = Enumerable.Range(0, 2 * n).SelectMany(k => new[] { (m + k, k % n, k < n ? 1.0 : -1), (m + k, n + (k % n), -1) });
        var residuals = Enumerable.Range(0, kind == "LP" ? 0 : m).Select(i => (Row: i, Column: (2 * n) + i, Value: -1.0)).ToList();
        var ball = residuals.Where(_ => kind == "SOCP").Select(entry => (m + (2 * n) + 1 + entry.Row, entry.Column, -1.0));
        double[] ballBounds = kind == "SOCP" ? [0.1, .. new double[m]] : [];
        var cone = Cone.Product(Cone.Zero(m), Cone.Nonnegative(2 * n), Cone.Lorentz(ballBounds.Length));
        var variables = (2 * n) + residuals.Count;
        var matrix = CompressedMatrix.FromEntries(cone.Dimension, variables, [.. fit, .. magnitudes, .. residuals, .. ball]);
        var squares = CompressedMatrix.FromEntries(variables, variables, residuals.Where(_ => kind == "QP").Select(e => (e.Column, e.Column, 1.0)));
        return new($"{kind}: recovery of {n}", new double[variables], point => new ConicProblem(
            [.. new double[n], .. point[..n].Select(x => 0.01 / (0.1 + Math.Abs(x))), .. new double[residuals.Count]],
            matrix,
            [.. observed, .. new double[2 * n], .. ballBounds],
            cone,
            squares));
    }
}
