using DcCone.Cones;
using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>
/// The built-in solver: a primal-dual predictor-corrector method on a homogeneous embedding. It takes quadratic objectives,
/// smooth terms, and the zero, nonnegative, Lorentz, rotated Lorentz, semidefinite, exponential and power cones and the duals of
/// the last two. It makes at most 200 iterations unless <see cref="ConicOptions.MaxIterations"/> says otherwise.
/// </summary>
public sealed class InteriorPointSolver : ConicSolver
{
    /// <summary>
    /// The most bytes that one workspace may take. A problem whose estimate is larger is refused before the memory is allocated,
    /// with an <see cref="InsufficientMemoryException"/> that gives the estimate. The default is the memory available to the process.
    /// </summary>
    public long MemoryLimit
    {
        get;
        init => field = OptionRange.Require(value, value > 0, "be positive");
    } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <inheritdoc/>
    public override string Name => "interior point";

    /// <inheritdoc/>
    public override bool SupportsQuadraticObjective => true;

    /// <inheritdoc/>
    public override bool SupportsSmoothTerms => true;

    /// <inheritdoc/>
    public override bool Supports(Cone cone) => cone is not (ProductCone or DualCone { Dual: ZeroCone });

    /// <inheritdoc/>
    protected override ConicWorkspace Analyze(ConicProblem problem) => new InteriorPointWorkspace(problem, MemoryLimit);
}
