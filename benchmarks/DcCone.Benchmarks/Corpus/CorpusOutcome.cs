using static System.FormattableString;

namespace DcCone.Benchmarks.Corpus;

/// <summary>What a solver made of one problem, judged against its reference.</summary>
internal sealed record CorpusOutcome(CorpusCase Case, string Status, double Objective, int Iterations, TimeSpan Time, string Message)
{
    public static string Header => $"{"problem",-26} {"status",-16} {"objective",17} {"error",8} {"tolerance",9} {"iter",6} {"seconds",8}";

    public double Error => Math.Abs(Objective - (Case.Value ?? double.NaN));

    /// <summary>Whether the status is the expected one, or the solve converged or stalled within the tolerance of the value.</summary>
    public bool IsRight => Case.Value is null
        ? Status == Case.Expected
        : Status is nameof(SolveStatus.Optimal) or nameof(SolveStatus.Inaccurate) && Error <= Case.Tolerance;

    /// <summary>Whether the status promises something untrue, which is worse than a miss that admits it.</summary>
    public bool IsFalseClaim => !IsRight && Status is nameof(SolveStatus.Optimal) or nameof(SolveStatus.Infeasible) or nameof(SolveStatus.Unbounded);

    public override string ToString()
    {
        var numbers = Case.Value is null || !double.IsFinite(Objective)
            ? new string(' ', 36)
            : Invariant($"{Objective,17:G10} {Error,8:0.0e+0} {Case.Tolerance,9:0.0e+0}");
        var verdict = IsRight ? "ok"
            : Status == CorpusCase.Unsupported ? "not tried"
            : $"{(IsFalseClaim ? "FALSE CLAIM" : "MISS")}: expected {Case.Expected}. {Message}";
        return Invariant($"{Case.Name,-26} {Status,-16} {numbers} {Iterations,6} {Time.TotalSeconds,8:F3}  {verdict}");
    }
}
