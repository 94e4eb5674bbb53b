using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace DcCone;

/// <summary>The worst that one of <see cref="MapChecker"/>'s tests found, and where.</summary>
public sealed class MapFinding
{
    private readonly double tolerance;

    internal MapFinding(double error, double tolerance, Vector<double> point, Vector<double> direction) =>
        (Error, this.tolerance, Point, Direction) = (double.IsNaN(error) ? double.PositiveInfinity : error, tolerance, point, direction);

    /// <summary>The error, relative to the quantities compared. It is infinite if the map returned a number that is not finite.</summary>
    public double Error { get; }

    /// <summary>Whether the error is no more than rounding and finite differences explain.</summary>
    public bool Passed => Error <= tolerance;

    /// <summary>The point x at which the error arose.</summary>
    public Vector<double> Point { get; }

    /// <summary>The direction that was tested there. For convexity, the inequality is between x and x plus this.</summary>
    public Vector<double> Direction { get; }

    /// <inheritdoc/>
    public override string ToString() => Passed
        ? Invariant($"passed (error {Error:0.0e+0})")
        : Invariant($"FAILED ({Cause}) at x = {Print(Point)} in the direction {Print(Direction)}");

    private string Cause => double.IsFinite(Error) ? Invariant($"error {Error:0.0e+0}, allowed {tolerance:0e+0}") : "a result is NaN or infinite";

    private static string Print(Vector<double> vector)
    {
        const int MostShown = 8;
        return $"({string.Join(", ", vector.Take(MostShown).Select(entry => Invariant($"{entry:G6}")))}{(vector.Count > MostShown ? ", …" : "")})";
    }
}

/// <summary>What <see cref="MapChecker"/> found. A failure is a counterexample; a pass is evidence and no proof.</summary>
public sealed class MapReport
{
    private readonly ConeMap map;

    internal MapReport(ConeMap map, MapFinding derivative, MapFinding adjoint, MapFinding? hessian, MapFinding convexity) =>
        (this.map, Derivative, Adjoint, Hessian, Convexity) = (map, derivative, adjoint, hessian, convexity);

    /// <summary>The derivative against central differences of the value.</summary>
    public MapFinding Derivative { get; }

    /// <summary>The adjoint against the derivative: ⟨DF(x)*z, d⟩ = ⟨z, DF(x)d⟩.</summary>
    public MapFinding Adjoint { get; }

    /// <summary>The Hessian against central differences of the adjoint. Null if the map gives no Hessian.</summary>
    public MapFinding? Hessian { get; }

    /// <summary>The inequality F(x) + DF(x)d ⪯_K F(x + d), which holds for all x and d exactly when F is K-convex.</summary>
    public MapFinding Convexity { get; }

    /// <summary>Whether every test passed.</summary>
    public bool Passed => Derivative.Passed && Adjoint.Passed && Hessian?.Passed != false && Convexity.Passed;

    /// <inheritdoc/>
    public override string ToString() => string.Join(
        Environment.NewLine,
        $"Map '{map.Name}' into {map.Cone}: {(Passed ? "passed" : "FAILED")}",
        $"  derivative:  {Derivative}",
        $"  adjoint:     {Adjoint}",
        $"  Hessian:     {Hessian?.ToString() ?? "not given"}",
        $"  K-convexity: {Convexity}");
}
