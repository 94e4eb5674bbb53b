using DcCone.Conic;
using DcCone.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone;

/// <summary>Tests a user's map at sampled points: its derivatives against finite differences, and its K-convexity.</summary>
public static class MapChecker
{
    /// <summary>Samples the map in a box. An exception from the map passes through.</summary>
    /// <param name="map">The map.</param>
    /// <param name="centre">The centre of the box. By default it is the origin.</param>
    /// <param name="radius">How far each coordinate may lie from the centre. The whole box must lie inside the map's domain.</param>
    /// <param name="samples">The number of points.</param>
    /// <param name="seed">The same seed gives the same points.</param>
    public static MapReport Check(ConeMap map, Vector<double>? centre = null, double radius = 3, int samples = 100, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(map);
        OptionRange.Require(radius, radius is > 0 and < double.PositiveInfinity, "be positive and finite", nameof(radius));
        OptionRange.Require(samples, samples >= 1, "be at least 1", nameof(samples));
        centre ??= Vector<double>.Build.Dense(map.InputDimension);
        OptionRange.Require(centre.Count, centre.Count == map.InputDimension, $"be {map.InputDimension}", "The length of the centre");
        FiniteData.Require(centre.ToArray(), "the centre");

        var probe = new MapProbe(map, centre, radius, new Random(seed));
        var points = Enumerable.Range(0, samples).Select(_ => probe.Point()).ToList();
        return new(
            map,
            Worst(points.Select(probe.Derivative))!,
            Worst(points.Select(probe.Adjoint))!,
            Worst(points.Select(probe.Hessian)),
            Worst(points.SelectMany(probe.Convexity))!);
    }

    private static MapFinding? Worst(IEnumerable<MapFinding?> findings) => findings.MaxBy(finding => finding?.Error);
}
