using DcCone.Decomposition;
using DcCone.Modeling;

namespace DcCone.Algorithms;

/// <summary>
/// How much the objective and each piece change when the variables change by their own sizes, measured by random probes near a
/// point. Penalties and tolerances are set in these units, so multiplying the objective or a constraint by a number changes nothing.
/// </summary>
internal sealed class Scales
{
    private const int Probes = 6;
    private const double ProbeSize = 1e-2;

    // The solver's units follow the scales only in steps this large, which keeps its warm starts useful.
    private const double Drift = 4;

    // The most that a unit of slack may cost, in units of the objective.
    private const double DearestUnit = 30;

    // An objective near zero is still not known better than to this share of its scale.
    private const double SmallestShare = 1e-2;

    private readonly Run run;
    private readonly IReadOnlyList<Piece> pieces;
    private readonly double[] scales;

    public Scales(Run run, Iterate start)
    {
        (this.run, pieces, Sizes) = (run, run.Context.Main.Model.Problem.Pieces, new(run.Context.Model, start.Point));
        scales = new double[pieces.Count + 1];
        Measure(start.Point);
    }

    public Sizes Sizes { get; }

    public double Objective => scales[^1];

    public double this[int piece] => scales[piece];

    /// <summary>The quantity that a relative gap refers to.</summary>
    public double OfGap(Iterate iterate) => Math.Clamp(Math.Abs(iterate.Objective), SmallestShare * Objective, Objective);

    /// <summary>The objective's scale, or at a point where the penalty term outweighs that, about the size of that term.</summary>
    public double OfMerit(double penaltyTerm) => Objective * Coarse(penaltyTerm / (Drift * Objective));

    /// <summary>Sets a subproblem's units. A dear piece gets a finer one, since the solver's residual in it costs its price.</summary>
    public void Apply(Subproblem subproblem, double[] prices, double meritScale)
    {
        var units = scales[..^1];
        foreach (var (k, slack) in subproblem.Model.Slacks.Index())
        {
            units[slack.Piece] /= Coarse(prices[k] * units[slack.Piece] / (DearestUnit * meritScale));
        }

        subproblem.Scaling.SetUnits(meritScale, piece => units[piece]);
        subproblem.Scaling.MeasureSteps(coordinate => Sizes[coordinate]);
    }

    public void Measure(double[] point)
    {
        Sizes.Update(point);
        var (frame, objective, changes) = (run.Judge.Frame, run.Context.Main.Model.Problem.Objective, new double[scales.Length]);
        frame.MoveTo(point);
        var before = (double[])frame.Cells.Clone();
        for (var probe = 0; probe < Probes; probe++)
        {
            frame.MoveTo(Sizes.Perturb(point, ProbeSize, run.Random));
            for (var k = 0; k < changes.Length; k++)
            {
                var change = Change(k < pieces.Count ? pieces[k].Entries : [objective], before, frame.Cells);
                changes[k] += double.IsFinite(change) ? change / (Probes * ProbeSize) : 0;
            }
        }

        for (var k = 0; k < scales.Length; k++)
        {
            var found = changes[k] > 0 ? changes[k] : scales[k] > 0 ? scales[k] : 1;
            scales[k] = found > Drift * scales[k] || Drift * found < scales[k] ? found : scales[k];
        }
    }

    private static double Coarse(double factor) => factor > 1 ? Math.Pow(Drift, Math.Ceiling(Math.Log(factor, Drift))) : 1;

    private static double Change(Form[] forms, double[] before, double[] after)
    {
        var largest = 0.0;
        foreach (var form in forms)
        {
            largest = Math.Max(largest, Math.Abs(form.Evaluate(after) - form.Evaluate(before)));
        }

        return largest;
    }
}
