using DcCone.Decomposition;

namespace DcCone.Algorithms;

/// <summary>A point, judged on the user's own objective and constraints.</summary>
/// <param name="Point">The variables' coordinates.</param>
/// <param name="Objective">The objective to minimise.</param>
/// <param name="Slacks">The least scalar slack that each piece needs.</param>
internal sealed record Iterate(double[] Point, double Objective, double[] Slacks)
{
    public required double Violation { get; init; }

    /// <summary>The piece that is most violated, relative to its tolerance, or −1.</summary>
    public required int WorstPiece { get; init; }

    public required bool IsFeasible { get; init; }

    /// <summary>Whether the convex pieces hold, so that the point is feasible for every penalised subproblem.</summary>
    public required bool MeetsConvexPieces { get; init; }

    /// <summary>Why the point cannot be used: a map's NaN, or a value that is not finite. Null if it can.</summary>
    public required string? Fault { get; init; }

    /// <summary>The subproblem that gave the point, with its multipliers.</summary>
    public Step? Step { get; init; }

    /// <summary>Feasible points come first, by objective, and then the others, by violation.</summary>
    public bool IsBetterThan(Iterate other) =>
        Fault is null != other.Fault is null ? Fault is null
        : IsFeasible != other.IsFeasible ? IsFeasible
        : IsFeasible ? Objective < other.Objective
        : Violation < other.Violation;
}

/// <summary>How one run, or a whole search, ended.</summary>
internal sealed record Ending(SolveStatus Status, string Message, Iterate Iterate, int StartIndex, IReadOnlyList<IterationRecord> History);
