using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Samples;

/// <summary>One panel of a picture, as data, so that a sample needs no plotting library until <c>--plot</c> is given.</summary>
internal sealed record Figure(string Title, string XLabel, string YLabel, params IReadOnlyList<Mark> Marks)
{
    /// <summary>Whether a unit has the same length on both axes.</summary>
    public bool IsToScale { get; init; }

    /// <summary>Whether the vertical axis reaches 0, so that nearly equal values look nearly equal.</summary>
    public bool ShowsZero { get; init; }

    /// <summary>Whether the vertical axis of curves and dots is logarithmic. Values that are not positive are then left out.</summary>
    public bool IsLogarithmic { get; init; }

    public static Figure Objective(IReadOnlyList<IterationRecord> history) =>
        new("Objective of the best start", "iteration", "", new Curve(history.Select(record => record.Objective)));

    public static Figure Progress(IReadOnlyList<IterationRecord> history) => new(
        "Violation and step",
        "iteration",
        "",
        new Curve(history.Select(record => record.Violation)) { Label = "violation" },
        new Curve(history.Select(record => record.StepLength)) { Label = "step" })
    { IsLogarithmic = true };
}

/// <summary>Something drawn in a figure. With a label it appears in the legend.</summary>
internal abstract record Mark
{
    public string Label { get; init; } = "";
}

/// <summary>Points joined by lines.</summary>
internal sealed record Curve(IEnumerable<double> X, IEnumerable<double> Y) : Mark
{
    /// <summary>Values over 1, 2, 3 and so on.</summary>
    public Curve(IEnumerable<double> y)
        : this(y.Select((_, i) => i + 1.0), y)
    {
    }
}

/// <summary>Separate points. Hollow ones are larger, so that a filled one shows inside.</summary>
internal sealed record Dots(IEnumerable<double> X, IEnumerable<double> Y, bool IsHollow = false) : Mark
{
    /// <summary>Values over 1, 2, 3 and so on.</summary>
    public Dots(IEnumerable<double> y, bool IsHollow = false)
        : this(y.Select((_, i) => i + 1.0), y, IsHollow)
    {
    }
}

/// <summary>Discs, with a centre in each row of the matrix.</summary>
internal sealed record Discs(Matrix<double> Centres, IReadOnlyList<double> Radii) : Mark;
