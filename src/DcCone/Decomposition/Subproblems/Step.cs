using DcCone.Cones;
using DcCone.Modeling;

namespace DcCone.Decomposition;

/// <summary>What one convex subproblem gave, in the user's units.</summary>
internal sealed record Step(ConvexModel Model, SolveStatus Status, string Message)
{
    // A solver's best iterate is as good as a solution to an outer iteration when its residuals are this small.
    private const double UsableAccuracy = 1e-4;

    /// <summary>The user's variables; empty if the solver never ran.</summary>
    public double[] Point { get; init; } = [];

    public double[] Slacks { get; init; } = [];

    public double[] Dual { get; init; } = [];

    /// <summary>The optimal value: an upper bound of the objective plus the penalty at the point.</summary>
    public double Value { get; init; } = double.NaN;

    /// <summary>How far the solver's accuracy leaves the value in doubt.</summary>
    public double Doubt { get; init; } = double.PositiveInfinity;

    public double Accuracy { get; init; } = double.PositiveInfinity;

    public int Iterations { get; init; }

    /// <summary>Whether the caller's time limit or cancellation ended the solve.</summary>
    public bool WasStopped => Status is SolveStatus.TimeLimit or SolveStatus.Cancelled;

    public bool IsSolved => Status == SolveStatus.Optimal
        || (!WasStopped && Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded) && Accuracy <= UsableAccuracy);

    /// <summary>The multiplier of a piece, as its <see cref="ConeEntries"/>.</summary>
    public double[] MultiplierOf(int piece)
    {
        var (dual, cone) = (MultiplierOf(Model.PieceBlocks[piece]!), Model.Problem.Pieces[piece].Cone);

        // A piece that was written as its trace has a multiple of the identity.
        return cone is SemidefiniteCone && dual.Length == 1
            ? Array.ConvertAll(ConeEntries.Unpack(cone, cone.InteriorPoint()), e => e * dual[0]) : dual;
    }

    public double[] MultiplierOf(ConicBlock block) => ConeEntries.Unpack(block.Cone, Dual[block.FirstRow..(block.FirstRow + block.Rows.Length)]);

    /// <summary>The multiplier of a user's constraint, column by column, for a frame at the step's point.</summary>
    public double[] MultiplierOf(Constraint constraint, Lazy<Frame> frame)
    {
        var body = new double[constraint.Body.Size];
        foreach (var k in Model.Problem.PiecesOf(constraint))
        {
            var (piece, multiplier) = (Model.Problem.Pieces[k], MultiplierOf(k));
            foreach (var i in Model.PieceBlocks[k]!.Folded)
            {
                multiplier[i] *= piece.Entries[i].Evaluate(frame.Value.Cells) < 0 ? -1 : 1;
            }

            piece.AddTo(body, multiplier);
        }

        return body;
    }

    /// <summary>The multiplier of a piece less that of its partner. Of an equality's two multipliers, only this difference has meaning.</summary>
    public double[] NetMultiplierOf(int piece) => Model.Problem.Pieces[piece].Partner is { } partner
        ? [.. MultiplierOf(piece).Zip(MultiplierOf(partner), (own, other) => own - other)]
        : MultiplierOf(piece);
}
