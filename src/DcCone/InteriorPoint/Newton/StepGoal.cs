namespace DcCone.InteriorPoint;

/// <summary>What a direction aims at, in the symbols of <see cref="NewtonSystem"/>. The defaults give the affine direction.</summary>
/// <param name="Reduction">η.</param>
/// <param name="Centering">c, or null for zero.</param>
/// <param name="KappaCentering">c_κ.</param>
/// <param name="Curvature">e, or null for zero.</param>
internal readonly record struct StepGoal(double Reduction, double[]? Centering = null, double KappaCentering = 0, Residual? Curvature = null)
{
    /// <summary>Whether c also holds s, and c_κ holds κ, so that the products of s and z stay as they are.</summary>
    public bool KeepsProducts { get; init; }
}
