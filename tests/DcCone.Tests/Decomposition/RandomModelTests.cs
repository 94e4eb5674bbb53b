using DcCone.Cones;
using DcCone.Tests.Modeling;
using FluentAssertions.Execution;
using static DcCone.Atoms;

namespace DcCone.Tests.Decomposition;

/// <summary>
/// With the variables held at a point, a subproblem's value is the bound that it puts on a function there. That bound must be exact
/// when the subproblem was linearised at the same point, and never too low when it was linearised anywhere else.
/// </summary>
public class RandomModelTests
{
    private const int Trials = 15;
    private const double Tolerance = 1e-5;

    private static readonly ScalarVariable Slack = Variable.Scalar("slack");

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ObjectivesAreBoundedFromAbove(bool hasQuadraticObjective) => ForEachModel(hasQuadraticObjective ? 0 : 10_000, (model, depth) =>
    {
        var f = model.Scalar(depth) + model.Scalar(1);
        return (new(Problem.Minimize(f.Model), model.Point, model.Parameters, hasQuadraticObjective), f.Number, f.Model);
    });

    [Fact]
    public void InequalitiesShrink() => ForEachModel(20_000, (model, depth) =>
    {
        var f = model.Any(2, 2, depth);
        return (LeastSlack(model, f.Model <= Slack), f.Value.Enumerate().Max(), f.Model);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void MatrixInequalitiesShrink(int side) => ForEachModel(40_000 + (side * 10_000), (model, depth) =>
    {
        var (f, shift) = (model.Symmetric(3, depth - 1), Slack * Identity(3));
        return (LeastSlack(model, side > 0 ? Psd(f.Model + shift) : Nsd(f.Model - shift)), -(side * f.Value).Eigenvalues()[0], f.Model);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void OtherConeConstraintsShrink(int kind) => ForEachModel(60_000 + (kind * 10_000), (model, depth) =>
    {
        Cone[] cones = [Cone.Lorentz(3), Cone.RotatedLorentz(3), Cone.Exponential(), Cone.Power(0.3), Cone.Product(Cone.Semidefinite(2))];
        var (f, centre) = (model.Any(3, 1, depth - 1), Sample.Column(cones[kind].InteriorPoint()));
        var (low, high) = (-1e3, 1e3);
        while (high - low > 1e-9)
        {
            var middle = (low + high) / 2;
            (low, high) = cones[kind].Contains((f.Value.Column(0) + (middle * centre)).ToArray()) ? (low, middle) : (middle, high);
        }

        return (LeastSlack(model, InCone(f.Model + (Slack * centre), cones[kind])), high, f.Model);
    });

    private static Surrogate LeastSlack(RandomModel model, Constraint constraint) =>
        new(Problem.Minimize(Slack).SubjectTo(constraint), model.Point, model.Parameters);

    private static void ForEachModel(int firstSeed, Func<RandomModel, int, (Surrogate Bound, double Truth, Expression Shown)> draw)
    {
        for (var seed = firstSeed; seed < firstSeed + Trials; seed++)
        {
            var model = new RandomModel(seed);
            var (bound, truth, shown) = draw(model, 1 + (seed % 3));
            using var scope = new AssertionScope($"the bound of {shown} (seed {seed})");
            var allowed = Tolerance * (1 + Math.Abs(truth));
            bound.Value(model.Point).Should().BeApproximately(truth, allowed);
            var highest = bound.IsConvex ? truth + allowed : double.MaxValue;
            bound.Value(model.DrawNearbyPoint()).Should().BeInRange(truth - allowed, highest);

            // From far away, the bound of an atom's argument may leave the atom's domain. The subproblem then has no solution.
            if (bound.Solve(model.DrawPoint()) is var far && (far.IsSolved || !bound.HasDomain))
            {
                far.Value.Should().BeInRange(truth - allowed, highest);
            }
        }
    }
}
