namespace DcCone.Samples.Tests;

public sealed class PathPlanningTests
{
    [Fact]
    public void The_path_misses_every_disc_and_is_as_short_as_a_graph_search_finds()
    {
        var (centres, radii) = PathPlanning.Data(count: 4, seed: 0);
        var discs = centres.EnumerateRows().Zip(radii).ToArray();

        var report = Invocation.Json("path-planning --obstacles 4 --segments 30");

        var path = report.Matrix("path").EnumerateRows().ToArray();
        var segments = path.Zip(path.Skip(1)).ToArray();
        path[0].InfinityNorm().Should().BeLessThan(1e-6);
        (path[^1] - 10).InfinityNorm().Should().BeLessThan(1e-6);
        segments.Should().OnlyContain(segment => IsClear(segment.First, segment.Second, discs));
        report.Objective.Should().BeApproximately(segments.Sum(segment => (segment.Second - segment.First).L2Norm()), 1e-5);
        report.Objective.Should().BeGreaterThan(10 * Math.Sqrt(2) + 0.01).And.BeApproximately(ShortestRoundPolygons(discs), 0.03);
    }

    private static bool IsClear(Vector<double> from, Vector<double> to, (Vector<double> Centre, double Radius)[] discs) => discs.All(disc =>
    {
        var along = to - from;
        var nearest = from + Math.Clamp((disc.Centre - from) * along / (along * along), 0, 1) * along;
        return (nearest - disc.Centre).L2Norm() >= disc.Radius - 1e-6;
    });

    // Dijkstra's algorithm on the corners of a polygon drawn round each disc.
    private static double ShortestRoundPolygons((Vector<double> Centre, double Radius)[] discs)
    {
        const int Corners = 48;
        var corners =
            from disc in discs
            from k in Enumerable.Range(0, Corners)
            let direction = Vector<double>.Build.Dense([double.CosPi(2.0 * k / Corners), double.SinPi(2.0 * k / Corners)])
            select disc.Centre + disc.Radius / double.CosPi(1.0 / Corners) * direction;
        Vector<double>[] nodes = [Vector<double>.Build.Dense(2), .. corners, Vector<double>.Build.Dense(2, 10)];
        var distances = nodes.Select((_, i) => i == 0 ? 0 : double.PositiveInfinity).ToArray();
        for (var open = Enumerable.Range(0, nodes.Length).ToList(); open.Count > 0;)
        {
            var from = open.MinBy(i => distances[i]);
            open.Remove(from);
            foreach (var to in open.Where(to => IsClear(nodes[from], nodes[to], discs)))
            {
                distances[to] = Math.Min(distances[to], distances[from] + (nodes[to] - nodes[from]).L2Norm());
            }
        }

        return distances[^1];
    }
}
