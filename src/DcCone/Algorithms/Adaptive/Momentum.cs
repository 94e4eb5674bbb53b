using System.Numerics.Tensors;

namespace DcCone.Algorithms;

/// <summary>Nesterov's extrapolation of the point of linearisation: xₙ + k/(k + 3)·(xₙ − xₙ₋₁), after k steps without a reset.</summary>
internal sealed class Momentum
{
    private double[] previous = [];
    private double[]? detour;
    private int steps;

    /// <summary>Whether the next centre differs from the current point.</summary>
    public bool IsOn => steps > 1 || detour is not null;

    public double[] Extrapolate(double[] current)
    {
        if (steps <= 1)
        {
            return detour ?? current;
        }

        var centre = new double[current.Length];
        TensorPrimitives.Lerp<double>(previous, current, 1 + ((steps - 1.0) / (steps + 2)), centre);
        return centre;
    }

    /// <summary>Puts the first centre at a given point.</summary>
    public void Detour(double[] centre) => detour = centre;

    public void Leave(double[] point) => (previous, steps, detour) = (point, steps + 1, null);

    public void Reset() => (steps, detour) = (0, null);
}
