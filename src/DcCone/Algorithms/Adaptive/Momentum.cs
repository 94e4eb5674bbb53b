using System.Numerics.Tensors;

namespace DcCone.Algorithms;

/// <summary>Nesterov's extrapolation of the point of linearisation: xₙ + k/(k + 3)·(xₙ − xₙ₋₁), after k steps without a reset.</summary>
internal sealed class Momentum
{
    private double[] previous = [];
    private int steps;

    /// <summary>Whether the next centre differs from the current point.</summary>
    public bool IsOn => steps > 1;

    public double[] Extrapolate(double[] current)
    {
        if (!IsOn)
        {
            return current;
        }

        var centre = new double[current.Length];
        TensorPrimitives.Lerp<double>(previous, current, 1 + ((steps - 1.0) / (steps + 2)), centre);
        return centre;
    }

    public void Leave(double[] point) => (previous, steps) = (point, steps + 1);

    public void Reset() => steps = 0;
}
