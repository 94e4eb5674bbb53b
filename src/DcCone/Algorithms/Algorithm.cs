using DcCone.Algorithms;
using DcCone.Decomposition;

namespace DcCone;

/// <summary>
/// A local search method with its settings: <see cref="AdaptiveDca"/>, or the paper's <see cref="Dca"/>, <see cref="PenaltyDca"/> or
/// <see cref="PrimalDualDca"/>. A value out of range throws when it is set.
/// </summary>
public abstract record Algorithm
{
    private protected Algorithm()
    {
    }

    internal abstract SubproblemKind KindOf(bool hasQuadraticObjective);

    internal abstract Ending Search(Run run, Iterate start);
}
