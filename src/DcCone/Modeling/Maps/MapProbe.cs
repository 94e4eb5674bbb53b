using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Modeling;

/// <summary>The tests of <see cref="MapChecker"/> at single points of a box.</summary>
internal sealed class MapProbe(ConeMap map, Vector<double> centre, double radius, Random random)
{
    private const double DifferenceTolerance = 1e-5;
    private const double IdentityTolerance = 1e-9;

    // What rounding may leave in a computed value, relative to its size.
    private const double Noise = 1e-14;

    // Points keep this fraction of the radius from the box's faces, which leaves room for the differences.
    private const double Border = 1e-3;

    // The search for the direction of least curvature costs a Hessian a round, so it runs at few points, and for few inputs.
    private const int SearchedPoints = 5;
    private const int SearchRounds = 3;
    private const int MostSearchedInputs = 200;

    // Relative to the radius. Long steps suffer from curvature and kinks and short ones from rounding, so the best one counts.
    private static readonly double[] DifferenceSteps = [1e-4, 1e-6, 1e-8];

    // Convexity can fail over a long chord alone, or in a small dent alone.
    private static readonly double[] ChordFractions = [1, 0.1, 0.01];

    public Vector<double> Point() => centre + ((1 - Border) * radius * Uniform(centre.Count));

    public MapFinding Derivative(Vector<double> x)
    {
        var direction = Uniform(x.Count);
        return AgainstDifferences(map.DerivativeAt(x, direction), map.ValueAt, x, direction);
    }

    public MapFinding Adjoint(Vector<double> x)
    {
        var (direction, dual) = (Uniform(x.Count), Uniform(map.Cone.Dimension));
        var (forward, backward) = (map.DerivativeAt(x, direction), map.AdjointAt(x, dual));
        var size = (forward.L2Norm() * dual.L2Norm()) + (backward.L2Norm() * direction.L2Norm());
        return new(Ratio(Math.Abs((forward * dual) - (backward * direction)), size), IdentityTolerance, x, direction);
    }

    public MapFinding? Hessian(Vector<double> x)
    {
        var (direction, dual) = (Uniform(x.Count), Uniform(map.Cone.Dimension));
        return map.HessianAt(x, dual) is { } hessian ? AgainstDifferences(hessian * direction, y => map.AdjointAt(y, dual), x, direction) : null;
    }

    public IEnumerable<MapFinding> Convexity(Vector<double> x, int index)
    {
        List<Vector<double>> chords = [Point() - x];
        if (index < SearchedPoints && x.Count <= MostSearchedInputs)
        {
            chords.AddRange(LeastCurvedChords(x));
        }

        return chords.SelectMany(chord => ChordFractions.Select(fraction => Inequality(x, fraction * chord)));
    }

    private static double Ratio(double error, double size) => error == 0 ? 0 : error / size;

    private MapFinding AgainstDifferences(
        Vector<double> claimed, Func<Vector<double>, Vector<double>> function, Vector<double> x, Vector<double> direction)
    {
        var error = DifferenceSteps.Min(fraction =>
        {
            var step = fraction * radius;
            var (ahead, behind) = (function(x + (step * direction)), function(x - (step * direction)));
            var estimate = (ahead - behind) / (2 * step);

            // Rounding excuses only what it would at the longest step: otherwise the shortest step would excuse real errors.
            var rounding = Noise * (ahead.L2Norm() + behind.L2Norm()) / (DifferenceSteps[0] * radius);
            return Ratio((estimate - claimed).L2Norm(), Math.Max(estimate.L2Norm(), claimed.L2Norm()) + (rounding / DifferenceTolerance));
        });
        return new(error, DifferenceTolerance, x, direction);
    }

    private MapFinding Inequality(Vector<double> x, Vector<double> chord)
    {
        var (gap, size) = Gap(x, chord);
        return new(Ratio(map.Cone.Distance(gap.ToArray()), size), IdentityTolerance, x, chord);
    }

    // F(x + d) − F(x) − DF(x)d, and the size of its terms.
    private (Vector<double> Gap, double Size) Gap(Vector<double> x, Vector<double> chord)
    {
        var (end, start, slope) = (map.ValueAt(x + chord), map.ValueAt(x), map.DerivativeAt(x, chord));
        return (end - start - slope, end.L2Norm() + start.L2Norm() + slope.L2Norm());
    }

    // Among many inputs, a random chord misses a single direction of negative curvature. This alternates between the chord along
    // which ⟨z, F⟩ curves least, and a z in the dual cone that weights the weakest part of that chord's gap.
    private IEnumerable<Vector<double>> LeastCurvedChords(Vector<double> x)
    {
        var (n, unit) = (x.Count, Vector<double>.Build.Dense(map.Cone.InteriorPoint()));
        var (hessian, dual) = (new double[n * n], map.Cone.Dual.Project(Uniform(unit.Count).ToArray()));
        dual = Array.TrueForAll(dual, entry => entry == 0) ? unit.ToArray() : dual;
        for (var round = 0; round < SearchRounds && map.TryHessian(x.ToArray(), dual, hessian); round++)
        {
            var chord = ToFace(x, Vector<double>.Build.Dense(new Spectrum(hessian, n).Vector(0).ToArray()));
            yield return chord;
            var gap = Gap(x, ChordFractions[1] * chord).Gap;
            dual = map.Cone.Dual.Project(((Ratio(gap * unit, unit * unit) * unit) - gap).ToArray());
        }
    }

    // The longest multiple of a direction, of either sign, that stays in the box.
    private Vector<double> ToFace(Vector<double> x, Vector<double> direction)
    {
        var (ahead, behind) = (Reach(1), Reach(-1));
        return (ahead >= behind ? ahead : -behind) * direction;

        double Reach(int sign) => Enumerable.Range(0, x.Count).Min(j =>
            (radius - (sign * Math.Sign(direction[j]) * (x[j] - centre[j]))) / Math.Abs(direction[j]));
    }

    private Vector<double> Uniform(int length) => Vector<double>.Build.Dense(length, _ => (2 * random.NextDouble()) - 1);
}
