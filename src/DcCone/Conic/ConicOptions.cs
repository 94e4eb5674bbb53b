namespace DcCone.Conic;

/// <summary>The accuracy and the limits of one convex solve. A value out of range throws when it is set.</summary>
public sealed record ConicOptions
{
    /// <summary>The bound on the relative residuals and gap of an optimal result, between 0 and 1. The default is 1e-8.</summary>
    public double Tolerance
    {
        get;
        init => field = OptionRange.Require(value, value is > 0 and < 1, "lie strictly between 0 and 1");
    } = 1e-8;

    /// <summary>The most iterations, as the solver counts them. The default, null, leaves the limit to the solver.</summary>
    public int? MaxIterations
    {
        get;
        init => field = OptionRange.Require(value, value is null or >= 0, "not be negative");
    }

    /// <summary>The time allowed to this solve alone. The default, null, is no limit.</summary>
    public TimeSpan? TimeLimit
    {
        get;
        init => field = OptionRange.Require(value, !(value < TimeSpan.Zero), "not be negative");
    }

    /// <summary>The most threads to use. Results do not depend on it. The default is the number of processors.</summary>
    public int Threads
    {
        get;
        init => field = OptionRange.Require(value, value >= 1, "be at least 1");
    } = Environment.ProcessorCount;

    /// <summary>
    /// Whether the solver may start from what the workspace's last solve left, which pays when the numbers changed little.
    /// The default is false: the result then depends on the problem alone.
    /// </summary>
    public bool WarmStart { get; init; }
}
