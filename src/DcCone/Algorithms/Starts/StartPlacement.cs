using DcCone.Cones;
using DcCone.Decomposition;
using static System.FormattableString;

namespace DcCone.Algorithms;

/// <summary>Moves a start's random values onto the convex constraints, and the user's values only if they lie outside a domain.</summary>
internal static class StartPlacement
{
    private const double Tolerance = 1e-8;

    // How much stiffer than a random value a user's value is in the first projection.
    private const double GivenStiffness = 1e4;

    // A nonconvex domain is linearised, so reaching it can take several projections.
    private const int MostProjections = 8;

    // A distance in the entries of a larger semidefinite block can cost far more than the model's own subproblem, whose solution
    // meets the convex constraints anyway.
    private const int LargestProjectedOrder = 50;

    /// <summary>Offers the placed start to the run. Returns the projection that failed, if that ends the run.</summary>
    public static Step? Place(Run run, Draft draft)
    {
        var drawn = run.Judge.Evaluate(draft.Point);
        var start = drawn;
        if (draft.IsGiven.Contains(false) && !((drawn.MeetsConvexPieces || HasLargeBlock(run)) && IsInsideDomains(run, drawn)))
        {
            var step = Project(run, draft.Point, j => draft.IsGiven[j] ? GivenStiffness : 1);
            if (step.WasStopped || step.Status == SolveStatus.Infeasible)
            {
                run.Offer(drawn);
                return step;
            }

            start = step.IsSolved ? run.Judge.Evaluate([.. step.Point.Select((value, j) => draft.IsGiven[j] ? draft.Point[j] : value)]) : drawn;
        }

        var moves = 0;
        for (; moves < MostProjections && !IsInsideDomains(run, start) && Project(run, start.Point, _ => 1) is { IsSolved: true } move; moves++)
        {
            start = run.Judge.Evaluate(move.Point);
        }

        if (moves > 0 && draft.IsGiven.Contains(true))
        {
            var distance = start.Point.Zip(draft.Point, (a, b) => Math.Abs(a - b)).Where((_, j) => draft.IsGiven[j]).Max();
            run.Note(Invariant($"The start lay outside an atom's domain or on its edge, and was moved by {distance:G3}."));
        }

        run.Offer(start);
        return null;
    }

    /// <summary>The nearest point that meets the convex constraints, with some room inside the domains if there is any.</summary>
    public static Step Project(Run run, double[] point, Func<int, double> stiffness)
    {
        var (projection, size) = (run.Open(Relaxation.Projection, hasProximalTerm: true), point.Select(Math.Abs).Append(1).Max());
        projection.SetProximalTerm(j => stiffness(j) / size);
        return run.Solve(projection, point, [], Tolerance);
    }

    private static bool HasLargeBlock(Run run) =>
        run.Context.Main.Model.Blocks.Any(block => block.Cone is SemidefiniteCone { Order: > LargestProjectedOrder });

    private static bool IsInsideDomains(Run run, Iterate iterate)
    {
        var frame = run.Main.Frame;
        frame.LinearizeAt(iterate.Point);
        return frame.Fault is not null || (frame.DomainViolation == 0 && !frame.LacksTangent && iterate.Fault is null);
    }
}
