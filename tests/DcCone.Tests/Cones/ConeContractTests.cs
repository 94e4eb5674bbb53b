using System.Numerics.Tensors;
using DcCone.Cones;
using MathNet.Numerics.Distributions;

namespace DcCone.Tests.Cones;

/// <summary>What every cone must do. A new cone joins by being listed, and by stating its definition in <see cref="Holds"/>.</summary>
public class ConeContractTests
{
    private const int Samples = 150;
    private const double Rounding = 1e-12;

    private static readonly Cone[] Primal =
    [
        Cone.Zero(0), Cone.Zero(3), Cone.Nonnegative(0), Cone.Nonnegative(4), Cone.Lorentz(0), Cone.Lorentz(1), Cone.Lorentz(2), Cone.Lorentz(7),
        Cone.RotatedLorentz(2), Cone.RotatedLorentz(3), Cone.RotatedLorentz(6),
        Cone.Semidefinite(0), Cone.Semidefinite(1), Cone.Semidefinite(2), Cone.Semidefinite(6),
        Cone.Exponential(), Cone.Power(0.5), Cone.Power(0.2), Cone.Power(0.99), Cone.Product(),
        Cone.Product(Cone.Zero(1), Cone.Lorentz(3), Cone.Nonnegative(0), Cone.Product(Cone.Exponential(), Cone.Semidefinite(2))),
    ];

    private static readonly Dictionary<string, Cone> All =
        Primal.Concat(Primal.Select(cone => cone.Dual)).Distinct().ToDictionary(cone => cone.ToString()!);

    public static TheoryData<string> Names => [.. All.Keys];

    // p is the projection of v exactly when p is in K, p − v is in K*, and the two are orthogonal.
    [Theory]
    [MemberData(nameof(Names))]
    public void The_projection_meets_its_optimality_conditions(string name)
    {
        var cone = All[name];
        foreach (var v in Points(cone))
        {
            var (p, size) = (cone.Project(v), Norm(v));
            var normal = Combine(p, -1, v);
            Holds(cone, Combine(p, Rounding * size, cone.InteriorPoint())).Should().BeTrue("the projection of {0} is in the cone", Show(v));
            Holds(cone.Dual, Combine(normal, Rounding * size, cone.InteriorPoint())).Should().BeTrue("{0} moves along the dual cone", Show(v));
            Dot(p, normal).Should().BeApproximately(0, Rounding * size * size, "{0} moves at a right angle", Show(v));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_point_splits_into_its_projections_on_the_cone_and_the_polar(string name)
    {
        var cone = All[name];
        foreach (var v in Points(cone))
        {
            var (p, opposite) = (cone.Project(v), cone.Dual.Project(Scaled(v, -1)));
            Norm(Combine(Combine(p, -1, opposite), -1, v)).Should().BeLessThanOrEqualTo(Rounding * Norm(v), "of {0}", Show(v));
            cone.Distance(v).Should().BeApproximately(Norm(opposite), Rounding * Norm(v));
            cone.Distance(p).Should().BeLessThanOrEqualTo(Rounding * Norm(v), "the projection of {0} stays", Show(v));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Membership_agrees_with_the_definition(string name)
    {
        var cone = All[name];
        foreach (var v in Points(cone).Take(Samples / 3))
        {
            cone.Contains(v, Rounding).Should().Be(Holds(cone, v), "of {0}", Show(v));
            cone.Contains(cone.Project(v)).Should().BeTrue();
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Projection_and_distance_scale_with_the_point(string name)
    {
        var cone = All[name];
        foreach (var (v, scale) in Points(cone).Take(40).Zip(Enumerable.Repeat(new[] { 1e-300, 1e-170, 1e170, 1e300 }, 10).SelectMany(s => s)))
        {
            Norm(Combine(cone.Project(v), -1 / scale, cone.Project(Scaled(v, scale)))).Should().BeLessThanOrEqualTo(Rounding * Norm(v));
            (cone.Distance(Scaled(v, scale)) / scale).Should().BeApproximately(cone.Distance(v), Rounding * Norm(v));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_interior_point_has_room_in_the_cone_and_its_dual(string name)
    {
        var cone = All[name];
        foreach (var v in Points(cone).Take(Samples / 3))
        {
            // The difference of two points of a cone lies in its span.
            foreach (var side in new[] { cone, cone.Dual })
            {
                var direction = Combine(side.Project(v), -1, side.Project([.. v.Reverse()]));
                Holds(side, Combine(cone.InteriorPoint(), 0.1 / Math.Max(1, Norm(direction)), direction)).Should().BeTrue();
            }
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_dual_of_the_dual_is_the_cone_and_no_other(string name)
    {
        var cone = All[name];
        cone.Dual.Dimension.Should().Be(cone.Dimension);
        cone.Dual.Dual.GetHashCode().Should().Be(cone.GetHashCode());
        All.Values.Where(cone.Dual.Dual.Equals).Should().ContainSingle().Which.Should().BeSameAs(cone);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_point_of_the_wrong_length_throws_and_one_that_is_not_finite_is_outside(string name)
    {
        var cone = All[name];
        cone.Invoking(c => c.Project(new double[c.Dimension + 1])).Should().Throw<ArgumentException>().WithMessage($"*needs {cone.Dimension}*");
        cone.Invoking(c => c.Contains(c.InteriorPoint(), double.NaN)).Should().Throw<ArgumentOutOfRangeException>();
        foreach (var bad in cone.Dimension == 0 ? [] : new[] { double.NaN, double.PositiveInfinity })
        {
            double[] point = [bad, .. cone.InteriorPoint()[1..]];
            cone.Project(point).Should().OnlyContain(value => double.IsNaN(value));
            cone.Contains(point).Should().BeFalse();
        }
    }

    /// <summary>The cones' definitions, which use no projection.</summary>
    private static bool Holds(Cone cone, double[] v) => cone switch
    {
        { Dimension: 0 } or { Dual: ZeroCone } => true,
        ZeroCone => v.All(value => value == 0),
        NonnegativeCone => v.All(value => value >= 0),
        LorentzCone => Norm(v[1..]) <= v[0],
        RotatedLorentzCone => v[0] >= 0 && v[1] >= 0 && Dot(v[2..], v[2..]) <= 2 * v[0] * v[1],
        SemidefiniteCone matrices => matrices.Unpack(v).Evd().EigenValues.All(value => value.Real >= 0),
        ExponentialCone => v[1] > 0 ? v[1] * Math.Exp(v[0] / v[1]) <= v[2] : v[1] == 0 && v[0] <= 0 && v[2] >= 0,
        { Dual: ExponentialCone } => v[0] < 0 ? -v[0] * Math.Exp(v[1] / v[0]) <= Math.E * v[2] : v[0] == 0 && v[1] >= 0 && v[2] >= 0,
        PowerCone { Exponent: var a } => v[0] >= 0 && v[1] >= 0 && Math.Pow(v[0], a) * Math.Pow(v[1], 1 - a) >= Math.Abs(v[2]),
        { Dual: PowerCone { Exponent: var a } } => Holds(cone.Dual, [v[0] / a, v[1] / (1 - a), v[2]]),
        ProductCone product => product.Factors.Index().All(f => Holds(f.Item, v[product.OffsetOf(f.Index)..][..f.Item.Dimension])),
        _ => throw new NotSupportedException($"State the definition of {cone}."),
    };

    // A third each: plain normal points, points whose coordinates differ by up to sixteen orders, and those with zeros among them too.
    private static IEnumerable<double[]> Points(Cone cone)
    {
        var random = new Random(1);
        return Enumerable.Range(0, Samples).Select(k => Enumerable.Range(0, cone.Dimension).Select(_ => Normal.Sample(random, 0, 1)
            * (k < Samples / 3 ? 1 : Math.Pow(10, random.Next(-8, 9)))
            * (k < 2 * Samples / 3 || random.Next(3) > 0 ? 1 : 0)).ToArray());
    }

    private static double Dot(double[] a, double[] b) => a.Length == 0 ? 0 : TensorPrimitives.Dot(a, b);

    private static double Norm(double[] v) => Math.Sqrt(Dot(v, v));

    private static double[] Scaled(double[] v, double scale) => Array.ConvertAll(v, value => scale * value);

    private static double[] Combine(double[] a, double scale, double[] b) => [.. a.Zip(b, (x, y) => x + (scale * y))];

    private static string Show(double[] v) => string.Join(", ", v);
}
