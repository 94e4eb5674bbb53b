using DcCone.Cones;
using DcCone.Conic;

namespace DcCone.OrTools;

/// <summary>
/// Solves linear, convex quadratic and second-order cone problems with Google OR-Tools. Lorentz cones and quadratic objectives are
/// approximated from outside by linear cuts, coordinate by coordinate, until the problem's own residuals meet the tolerance.
/// </summary>
/// <remarks>
/// Iterations are the engine's, summed over all linear programs of a solve. With <see cref="ConicOptions.WarmStart"/>, a workspace
/// keeps its basis and its cuts. A solve runs on one thread.
/// </remarks>
public sealed class OrToolsSolver : ConicSolver
{
    /// <summary>The solver of the linear programs. The default is GLOP.</summary>
    public OrToolsEngine Engine
    {
        get;
        init => field = value is OrToolsEngine.Glop or OrToolsEngine.Pdlp
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Engine), $"Engine is {value}; it must be Glop or Pdlp.");
    }

    /// <inheritdoc/>
    public override string Name => Engine == OrToolsEngine.Glop ? "OR-Tools GLOP" : "OR-Tools PDLP";

    /// <inheritdoc/>
    public override bool SupportsQuadraticObjective => true;

    /// <summary>True for the zero, nonnegative, Lorentz and rotated Lorentz cones, and for semidefinite cones of order 0 and 1.</summary>
    public override bool Supports(Cone cone) =>
        cone is ZeroCone or NonnegativeCone or LorentzCone or RotatedLorentzCone or SemidefiniteCone { Order: <= 1 };

    /// <inheritdoc/>
    protected override ConicWorkspace Analyze(ConicProblem problem) => new OrToolsWorkspace(problem, Engine);
}
