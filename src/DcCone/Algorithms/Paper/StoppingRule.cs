namespace DcCone;

/// <summary>What must change by at most the tolerance for one of the paper's algorithms to stop. Combined rules must all hold.</summary>
[Flags]
public enum StoppingRule
{
    /// <summary>The objective plus the penalty term: |f(xₙ₊₁) + ⟨t, sₙ₊₁⟩ − f(xₙ) − ⟨t, sₙ⟩|.</summary>
    Objective = 1,

    /// <summary>The point: ‖xₙ₊₁ − xₙ‖.</summary>
    Step = 2,

    /// <summary>The subproblem's objective, between (xₙ, sₙ) and its optimum. This is the criticality gap.</summary>
    SubproblemValue = 4,
}
