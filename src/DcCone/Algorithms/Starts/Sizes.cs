using System.Numerics.Tensors;
using DcCone.Modeling;
using MathNet.Numerics.Distributions;

namespace DcCone.Algorithms;

/// <summary>The typical size of each coordinate, which makes steps and tolerances relative to the variables' own units.</summary>
internal sealed class Sizes
{
    // A variable that passes through zero keeps this share of the largest size that it has had.
    private const double Memory = 1e-2;

    // A variable that is this small, next to its own past or at the start to the others, tells nothing of its size.
    private const double Vanishing = 1e-7;

    private readonly LoweredModel model;
    private readonly double[] peaks;
    private readonly double[] sizes;

    public Sizes(LoweredModel model, double[] start)
    {
        (this.model, sizes) = (model, new double[start.Length]);
        var floor = Vanishing * Math.Min(1, start.Select(Math.Abs).DefaultIfEmpty().Max());
        peaks = [.. model.Variables.Select(variable => RootMeanSquare(variable, start) is var size && size > floor ? size : 1)];
        Update(start);
    }

    public double this[int coordinate] => sizes[coordinate];

    public void Update(double[] point)
    {
        foreach (var (k, variable) in model.Variables.Index())
        {
            var now = RootMeanSquare(variable, point);
            peaks[k] = Math.Max(peaks[k], now);
            var typical = now > Vanishing * peaks[k] ? Math.Max(now, Memory * peaks[k]) : peaks[k];
            for (int j = model.OffsetOf(variable), end = j + variable.Dimension; j < end; j++)
            {
                sizes[j] = Math.Sqrt(((point[j] * point[j]) + (typical * typical)) / 2);
            }
        }
    }

    /// <summary>A point plus normal noise of the given relative size.</summary>
    public double[] Perturb(double[] point, double relative, Random random)
    {
        var moved = new double[point.Length];
        Normal.Samples(random, moved, 0, relative);
        TensorPrimitives.MultiplyAdd<double>(moved, sizes, point, moved);
        return moved;
    }

    /// <summary>The mirror image of a point in a centre.</summary>
    public static double[] Reflect(double[] point, double[] centre)
    {
        var image = new double[point.Length];
        TensorPrimitives.Lerp<double>(point, centre, 2, image);
        return image;
    }

    /// <summary>The largest relative change of a coordinate between two points.</summary>
    public double Distance(double[] from, double[] to)
    {
        var largest = 0.0;
        for (var j = 0; j < sizes.Length; j++)
        {
            largest = Math.Max(largest, Math.Abs(to[j] - from[j]) / sizes[j]);
        }

        return largest;
    }

    private double RootMeanSquare(Variable variable, double[] point) =>
        TensorPrimitives.Norm<double>(point.AsSpan(model.OffsetOf(variable), variable.Dimension)) / Math.Sqrt(variable.Dimension);
}
