using System.Numerics.Tensors;
using DcCone.Decomposition;
using DcCone.Modeling;

namespace DcCone.Algorithms;

/// <summary>
/// One penalty t per nonconvex piece, which follows that piece's multiplier. Below the multiplier, the iterates leave the feasible
/// set. Above it an inequality needs no slack and t does no harm, but a step along an equality is about 1/t long: so the penalty of
/// an equality stays just above its multiplier.
/// </summary>
internal sealed class TrackingPenalties
{
    // In units of the objective's scale over the piece's, which is a first guess at the multiplier.
    private const double Firm = 10;
    private const double Floor = 1e-4;
    private const double Ceiling = 1e10;

    // In units of the multiplier.
    private const double EqualityMargin = 1.3;
    private const double InequalityMargin = 10;
    private const double IdleShare = 0.02;

    // A multiplier this close to t is held down by it.
    private const double Saturation = 0.95;

    // A violation falls if it drops below this share of the last one.
    private const double Falling = 0.9;

    private const double GentleRise = 2;
    private const double SteepRise = 10;
    private const double DeadBand = 1.1;

    // The penalty is at its working size when it is within this factor of its target.
    private const double Settled = 3;

    // With finitely many lowerings, t is constant in the end, and the paper's convergence theory applies.
    private const int MostLowerings = 300;
    private const int MostWaitDoublings = 6;

    private readonly ConvexModel model;
    private readonly Judge judge;
    private readonly Scales scales;
    private readonly State[] states;

    /// <summary>A firmness of 1 keeps the first steps near the start. Less prices the pieces below their multipliers at first.</summary>
    public TrackingPenalties(ConvexModel model, Judge judge, Scales scales, double firmness)
    {
        (this.model, this.judge, this.scales) = (model, judge, scales);
        states = new State[model.Slacks.Count];
        Prices = [.. Indices.Select(k => firmness * Firm * Guess(k))];
    }

    public double[] Prices { get; }

    public double Largest => Prices.Length == 0 ? 0 : TensorPrimitives.Max<double>(Prices);

    /// <summary>Whether no equality's penalty is so far above its target that a small gap would say nothing.</summary>
    public bool AreSettled => Indices.All(k => !IsEquality(k) || Prices[k] <= Settled * states[k].Target);

    private IEnumerable<int> Indices => Enumerable.Range(0, states.Length);

    public double Term(Iterate iterate) => Indices.Sum(k => Prices[k] * SlackOf(k, iterate));

    public double Merit(Iterate iterate) => iterate.Objective + Term(iterate);

    /// <summary>The largest slack, in units of its piece's scale.</summary>
    public double Infeasibility(Iterate iterate) => Indices.Select(k => SlackOf(k, iterate) / scales[model.Slacks[k].Piece]).DefaultIfEmpty().Max();

    public bool InequalitiesHoldAt(Iterate iterate) => Indices.All(k => IsEquality(k) || !IsViolated(k, iterate));

    /// <summary>Whether some penalty holds its multiplier down and leaves its piece violated.</summary>
    public bool AreTooLowFor(Iterate iterate) => Indices.Any(k => IsTooLow(k, iterate));

    /// <summary>Reads a subproblem's multipliers, and sets each penalty's target by them.</summary>
    public void Observe(Step step)
    {
        for (var k = 0; k < states.Length; k++)
        {
            var (cone, net) = (PieceOf(k).Cone, step.NetMultiplierOf(model.Slacks[k].Piece));
            var idle = Math.Max(IdleShare * Math.Abs(TensorPrimitives.MaxMagnitude<double>(net)), Floor * Guess(k));
            var multiplier = IsEquality(k)
                ? Piece.LargestEigenvalue(net)
                : TensorPrimitives.Dot<double>(net, ConeEntries.Unpack(cone, cone.InteriorPoint()));
            states[k].IsSaturated = multiplier >= Saturation * Prices[k];

            // An inequality that still holds though the subproblem took slack in it has room. If its linearisation has no
            // interior, as with a rank constraint, slack is its only way to move, and it behaves like an equality.
            states[k].Target = IsEquality(k) ? Math.Max(EqualityMargin * multiplier, idle)
                : states[k].IsSaturated ? Prices[k] / GentleRise
                : Math.Max(Math.Min(InequalityMargin * multiplier, Prices[k]), Firm * Guess(k));
        }
    }

    /// <summary>After a step, doubles each penalty that is too low for a violation that does not fall, and eases the rest to their targets.</summary>
    public void Track(Iterate from, Iterate to)
    {
        for (var k = 0; k < states.Length; k++)
        {
            ref var state = ref states[k];
            if (IsTooLow(k, to))
            {
                Correct(k, SlackOf(k, to) > Falling * SlackOf(k, from) ? GentleRise : 1);
            }
            else if (state.Target > Prices[k])
            {
                Raise(k, Math.Min(state.Target / Prices[k], GentleRise));
            }
            else if (--state.Wait <= 0 && Prices[k] > DeadBand * state.Target && state.Lowerings++ < MostLowerings)
            {
                (Prices[k], state.WasLowered) = (Math.Max(state.Target, Prices[k] / GentleRise), true);
            }
        }
    }

    /// <summary>Raises steeply the penalties that leave a point infeasible. Returns whether any could rise.</summary>
    public bool RaiseViolated(Iterate iterate, bool inequalitiesOnly = false) =>
        CorrectEach(k => IsTooLow(k, iterate) && !(inequalitiesOnly && IsEquality(k)), _ => SteepRise);

    public bool RaiseAll() => CorrectEach(_ => true, _ => SteepRise);

    /// <summary>Raises every penalty to at least its firm size.</summary>
    public void Harden() => CorrectEach(k => Prices[k] < Firm * Guess(k), k => Firm * Guess(k) / Prices[k]);

    /// <summary>Jumps to the penalties that suit a subproblem's multipliers. Returns whether any changed.</summary>
    public bool FitTo(Step step)
    {
        Observe(step);
        bool Yields(int k) => states[k].IsSaturated && !judge.IsNegligible(model.Slacks[k].Piece, step.Slacks[k]);
        if (Indices.Any(Yields) || AreSettled)
        {
            return CorrectEach(Yields, k => IsEquality(k) ? GentleRise : SteepRise);
        }

        foreach (var k in Indices.Where(IsEquality))
        {
            Prices[k] = states[k].Target;
        }

        return true;
    }

    private Piece PieceOf(int k) => model.Problem.Pieces[model.Slacks[k].Piece];

    private bool IsEquality(int k) => PieceOf(k).Partner is not null;

    private double SlackOf(int k, Iterate iterate) => iterate.Slacks[model.Slacks[k].Piece];

    private double Guess(int k) => scales.Objective / scales[model.Slacks[k].Piece];

    private bool IsViolated(int k, Iterate iterate) => !judge.IsNegligible(model.Slacks[k].Piece, SlackOf(k, iterate));

    private bool IsTooLow(int k, Iterate iterate) => states[k].IsSaturated && IsViolated(k, iterate);

    private bool CorrectEach(Func<int, bool> isChosen, Func<int, double> factor) =>
        Indices.Where(isChosen).Aggregate(false, (rose, k) => Correct(k, factor(k)) | rose);

    // Each lowering that went too far doubles the wait before the next, which ends any cycle between pieces.
    private bool Correct(int k, double factor)
    {
        ref var state = ref states[k];
        state.Reversals += state.WasLowered ? 1 : 0;
        (state.Wait, state.WasLowered) = (1 << Math.Min(state.Reversals, MostWaitDoublings), false);
        return Raise(k, factor);
    }

    private bool Raise(int k, double factor)
    {
        var mayRise = Prices[k] < Ceiling * Guess(k);
        Prices[k] *= mayRise ? factor : 1;
        return mayRise;
    }

    private record struct State(bool IsSaturated, double Target, int Lowerings, int Reversals, int Wait, bool WasLowered);
}
