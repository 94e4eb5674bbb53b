using DcCone.Conic;
using DcCone.Decomposition;
using DcCone.InteriorPoint;
using DcCone.Modeling;

namespace DcCone.Tests.Decomposition;

/// <summary>The convex subproblem of a problem, with some variables held at given values.</summary>
internal sealed class Surrogate
{
    private readonly SubproblemTemplate template;
    private readonly Assignment? parameters;

    public Surrogate(Problem problem, Assignment? held = null, Assignment? parameters = null, bool hasQuadraticObjective = true)
    {
        var pins = (held?.Keys ?? []).Select(variable => variable == held!.Evaluate(variable));
        template = problem.SubjectTo(pins).Compiled.Get(new(Relaxation.None, false, hasQuadraticObjective), parameters);
        this.parameters = parameters;
    }

    public bool IsConvex => template.Model.IsConvex;

    public bool HasDomain => template.Model.Problem.Model.Tape.Nodes.Exists(node => node is AtomNode { HasDomain: true });

    /// <summary>The conic problem of the last solve.</summary>
    public ConicProblem? Last { get; private set; }

    /// <summary>Solves the subproblem that is linearised at a point. A variable that the point lacks counts as zero there.</summary>
    public Step Solve(Assignment point)
    {
        using var subproblem = new Subproblem(template, new InteriorPointSolver(), parameters) { Observer = problem => Last = problem };
        double[] coordinates = [.. template.Model.Problem.Model.Variables.SelectMany(v => point.Find(v) ?? new double[v.Dimension])];
        return subproblem.Solve(coordinates, [], new ConicOptions(), CancellationToken.None);
    }

    /// <summary>The subproblem's optimal value, as a minimum. It is infinite if the subproblem is infeasible.</summary>
    public double Value(Assignment point)
    {
        var step = Solve(point);
        (step.IsSolved || step.Status == SolveStatus.Infeasible).Should().BeTrue($"the solver said {step.Status}: {step.Message}");
        return step.IsSolved ? step.Value : double.PositiveInfinity;
    }
}
