namespace DcCone.Samples;

/// <summary>The parameters and the starts of the paper's two experiments.</summary>
internal static class PaperSettings
{
    /// <summary>
    /// For penalty DCA: ε = 1e-3, ϰ = 1e-4, at most 100 iterations, and the library's t₀ = I, μ = 10 and τ_max = 1e6·‖t₀‖, which are the
    /// paper's. It and the primal-dual algorithm take the given starts. Other algorithms are left as they are.
    /// </summary>
    public static SolveOptions Apply(SolveOptions options, Func<Random, Assignment> start) => options.Algorithm switch
    {
        PenaltyDca penalty => options with
        {
            Algorithm = penalty with { Tolerance = 1e-3, SlackTolerance = 1e-4 },
            MaxIterations = 100,
            FeasibilityTolerance = 1e-3,
            StartGenerator = (_, random) => start(random),
        },
        PrimalDualDca => options with { StartGenerator = (_, random) => start(random) },
        _ => options,
    };
}
