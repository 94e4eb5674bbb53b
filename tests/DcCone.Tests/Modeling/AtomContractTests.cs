using DcCone.Modeling;
using DcCone.Tests.Decomposition;
using MathNet.Numerics.LinearAlgebra;
using static DcCone.Tests.Modeling.Sample;

namespace DcCone.Tests.Modeling;

/// <summary>What every atom in <see cref="AtomCase.All"/> must do.</summary>
public class AtomContractTests
{
    private readonly Random random = new(1);

    public static TheoryData<string> Every => Names(_ => true);

    public static TheoryData<string> Curved => Names(atom => atom.Curvature != Curvature.Bounded);

    public static TheoryData<string> WithDomain => Names(atom => atom.Edges.Length > 0);

    [Theory]
    [MemberData(nameof(Every))]
    public void ValueMatchesTheFormula(string name)
    {
        var (atom, x) = Find(name);
        foreach (var point in Points(atom, 40))
        {
            var (value, expected) = (new Assignment { [x] = point }.Evaluate(atom.Model(x))[0, 0], atom.Formula(point));
            (value == expected || Math.Abs(value - expected) <= 1e-12 * (1 + Math.Abs(expected))).Should().BeTrue($"{value} should be {expected}");
        }
    }

    [Theory]
    [MemberData(nameof(Curved))]
    public void TangentsAreFiniteAndLieOnOneSideAtTiesAndEdgesToo(string name)
    {
        var (atom, x) = Find(name);
        var model = new LoweredModel([atom.Model(x)]);
        model.Tape.KeepOnlyNodesOf(model.Roots[0]);
        var tangent = Form.Sum(model.Roots[0][0].Terms.Select(term =>
            model.Tape.OwnerOf(term.Symbol) is AtomNode node ? term.Scale * node.Tangent(model.Tape) : new Form([term])));
        var frame = new Frame(model, null);
        foreach (var point in Points(atom, 30))
        {
            frame.LinearizeAt(point.ToArray());
            double.IsFinite(tangent.Evaluate(frame.Cells)).Should().BeTrue();
            if (!frame.LacksTangent)
            {
                tangent.Evaluate(frame.Cells).ShouldBeNear(atom.Formula(point), 1e-10);
            }

            // A point close by shows a wrong slope, which curvature would hide at a distant one.
            foreach (var other in Points(atom, 10).SelectMany(far => new[] { far, point + (1e-3 * (far - point)) }))
            {
                frame.MoveTo(other.ToArray());
                var excess = (int)atom.Curvature * (tangent.Evaluate(frame.Cells) - atom.Formula(other));
                excess.Should().BeLessThanOrEqualTo(1e-11 * (1 + tangent.Magnitude(frame.Cells)));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Every))]
    public void BothBoundsOfASubproblemAreValidAndTightAndTheConicFormIsExact(string name)
    {
        var (atom, x) = Find(name);
        for (var trial = 0; trial < 3; trial++)
        {
            var here = new Assignment { [x] = atom.Draw(random, atom.Length) };
            var elsewhere = new Assignment { [x] = atom.Draw(random, atom.Length) };
            foreach (var side in (int[])[1, -1])
            {
                var (bound, truth) = (new Surrogate(Problem.Minimize(side * atom.Model(x)), here), side * atom.Formula(here[x]));
                bound.IsConvex.Should().Be(side == (int)atom.Curvature);
                bound.Value(here).ShouldBeNear(truth, 1e-6);
                bound.Value(elsewhere).Should().BeInRange(truth - 1e-5, bound.IsConvex ? truth + 1e-5 : double.MaxValue);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Every))]
    public void DeclaredSignsAndSlopesHold(string name)
    {
        var (atom, x) = Find(name);
        var model = new LoweredModel([atom.Model(x)]);
        var frame = new Frame(model, null);
        model.Tape.KeepOnlyNodesOf(model.Roots[0]);
        model.Tape.Nodes.Should().NotBeEmpty();
        foreach (var (node, point) in model.Tape.Nodes.Cast<AtomNode>().SelectMany(node => Draws(atom, 60).Select(point => (node, point))))
        {
            frame.MoveTo(point.ToArray());
            var (arguments, gradient) = (frame.Evaluate(node.Arguments).ToArray(), new double[node.Arguments.Length]);
            node.Atom.Gradient(arguments, gradient);
            ((int)node.SignOf(0) * frame.Cells[node.First]).Should().BeGreaterThanOrEqualTo(0);
            foreach (var (k, slope) in gradient.Index())
            {
                ((int)node.Atom.Slope(k, Sign.Unknown) * slope).Should().BeGreaterThanOrEqualTo(0);
                ((int)node.Atom.Slope(k, arguments[k] < 0 ? Sign.Nonpositive : Sign.Nonnegative) * slope).Should().BeGreaterThanOrEqualTo(0);
            }

            node.HasDomain.Should().Be(atom.Edges.Length > 0);
        }
    }

    [Theory]
    [MemberData(nameof(WithDomain))]
    public void OutsideTheDomainTheValueIsNaNAndBothBoundsAreInfeasible(string name)
    {
        var (atom, x) = Find(name);
        var (outside, inside) = (new Assignment { [x] = Column(atom.Edges[0]) - 0.5 }, new Assignment { [x] = atom.Draw(random, atom.Length) });
        outside.Evaluate(atom.Model(x))[0, 0].Should().Be(double.NaN);
        new Surrogate(Problem.Minimize(atom.Model(x)), outside).Solve(inside).Status.Should().Be(SolveStatus.Infeasible);
        new Surrogate(Problem.Maximize(atom.Model(x)), outside).Solve(inside).Status.Should().Be(SolveStatus.Infeasible);
    }

    private static TheoryData<string> Names(Func<AtomCase, bool> filter) =>
        [.. AtomCase.All.Where(pair => filter(pair.Value)).Select(pair => pair.Key)];

    private static (AtomCase Atom, VectorVariable X) Find(string name) => (AtomCase.All[name], Variable.Vector("x", AtomCase.All[name].Length));

    private IEnumerable<Vector<double>> Draws(AtomCase atom, int count) => Enumerable.Range(0, count).Select(_ => atom.Draw(random, atom.Length));

    private IEnumerable<Vector<double>> Points(AtomCase atom, int count) =>
        Draws(atom, count).Concat(atom.Edges.Length > 0 ? atom.Edges.Select(Column) : [Vector<double>.Build.Dense(atom.Length)]);
}
