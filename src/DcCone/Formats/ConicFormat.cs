namespace DcCone.Formats;

/// <summary>A text format for conic problems.</summary>
public enum ConicFormat
{
    /// <summary>The SDPA sparse format, <c>.dat-s</c>: semidefinite and diagonal blocks.</summary>
    Sdpa,

    /// <summary>The Conic Benchmark Format, <c>.cbf</c>: linear, Lorentz, semidefinite, exponential and power cones.</summary>
    Cbf,
}
