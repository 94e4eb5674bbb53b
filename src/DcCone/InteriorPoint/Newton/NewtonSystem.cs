using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// The Newton system of the homogeneous embedding at a point with τ = 1. A direction is written θ·point + d with θ = dτ. If it is
/// to remove the share η of the residuals, then with ω = η + θ, N = ⟨s, z⟩ + κ, and e the second-order terms of G,
/// <code>
///   H·dx + Jᵀ·dz = −ω·rₓ − eₓ,     J·dx + ds = −ω·r_z − e_z,     ds + W·dz = c − (1 + 2θ)·s,     dκ = c_κ − (1 + 2θ)·κ,
///   ω·N + dκ + ⟨z, ds⟩ + ⟨s, dz⟩ + ⟨rₓ, dx⟩ − ⟨r_z, dz⟩ + 2⟨z, e_z⟩ = 0.
/// </code>
/// Neither b nor q appears, so every right side is as small as the residuals and nothing large cancels. The part of d that is
/// proportional to ω is solved for once per point, and the last equation fixes ω. A direction holds ω in the place of τ.
/// </summary>
internal sealed class NewtonSystem
{
    private readonly ScaledProblem problem;
    private readonly BlockProduct cone;
    private readonly ReducedSystem reduced;
    private readonly Refinement refinement;
    private readonly PrimalDual perOmega;
    private readonly Residual rightSide;
    private readonly double[] complementarity;
    private readonly double[] target;
    private Iterate? iterate;
    private double pivot;

    public NewtonSystem(ScaledProblem problem, BlockProduct cone, ReducedSystem reduced)
    {
        var (n, m) = (problem.Variables, problem.Rows);
        (this.problem, this.cone, this.reduced, refinement) = (problem, cone, reduced, new Refinement(this, n, m));
        (perOmega, rightSide, complementarity, target) = (new PrimalDual(n, m), new Residual(n, m), new double[m], new double[m]);
    }

    /// <summary>The error of the last direction, relative to the errors allowed.</summary>
    public double Error { get; private set; }

    public int Solves { get; set; }

    /// <summary>Prepares for directions at a point, once the reduced matrix is factored there.</summary>
    public bool TryPrepare(Iterate at, RunContext context)
    {
        iterate = at;
        cone.WriteComplementarity(at.Point, complementarity);
        Vectors.Scale(-1, at.Residual.Values, rightSide.Values);
        Vectors.Scale(-2, complementarity, target);
        reduced.Solve(rightSide, target, perOmega, context);
        (perOmega.Kappa, perOmega.Tau) = (-2 * at.Point.Kappa, 1);
        pivot = LastEquation(perOmega);
        Solves++;
        return pivot != 0 && double.IsFinite(pivot);
    }

    /// <summary>Writes d and ω.</summary>
    public void Solve(StepGoal goal, (double Dual, double Primal) allowed, PrimalDual direction, RunContext context)
    {
        var (point, shift) = (iterate!.Point, 2 * goal.Reduction - 1);
        Vectors.Combine(goal.Centering is null ? 0 : 1, goal.Centering ?? complementarity, shift, complementarity, target);
        Array.Clear(rightSide.Values);
        if (goal.Curvature is { } curvature)
        {
            Vectors.Scale(-1, curvature.Values, rightSide.Values);
        }

        reduced.Solve(rightSide, target, direction, context);
        (direction.Kappa, direction.Tau) = (goal.KappaCentering + shift * point.Kappa, 0);
        FixOmega(direction, goal.Curvature is null ? 0 : -2 * Dense.Dot(point.Z, rightSide.Primal));
        Array.Clear(target);
        Solves++;
        Error = refinement.Improve(direction, rightSide, allowed, context);
    }

    /// <summary>Writes the left sides of the first two equations, with the terms in ω moved there.</summary>
    public void Multiply(PrimalDual direction, Residual product)
    {
        Vectors.Scale(direction.Tau, iterate!.Residual.Values, product.Values);
        problem.Hessian.MultiplyAdd(1, direction.X, product.Dual);
        problem.Jacobian.TransposeMultiplyAdd(1, direction.Z, product.Dual);
        problem.Jacobian.MultiplyAdd(1, direction.X, product.Primal);
        Dense.AddScaled(1, direction.S, product.Primal);
    }

    /// <summary>A direction that nearly removes an error of the first two equations and leaves the others as they are.</summary>
    public void Precondition(Residual error, PrimalDual correction, RunContext context)
    {
        reduced.Solve(error, target, correction, context);
        (correction.Kappa, correction.Tau) = (0, 0);
        FixOmega(correction, 0);
        Solves++;
    }

    private void FixOmega(PrimalDual direction, double constant) =>
        Dense.AddScaled(-(LastEquation(direction) + constant) / pivot, perOmega.Values, direction.Values);

    private double LastEquation(PrimalDual d) =>
        d.Tau * iterate!.Total + d.Kappa + Dense.Dot(iterate.Point.Z, d.S) + Dense.Dot(iterate.Point.S, d.Z)
        + Dense.Dot(iterate.Residual.Dual, d.X) - Dense.Dot(iterate.Residual.Primal, d.Z);
}
