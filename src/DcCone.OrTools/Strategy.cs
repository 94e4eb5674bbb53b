namespace DcCone.OrTools;

/// <summary>The ways to run the engine on a linear program, in the order in which they are tried when one fails.</summary>
internal enum Strategy
{
    /// <summary>The dual simplex method from the last basis, with tight tolerances.</summary>
    Resume,

    /// <summary>The same from no basis.</summary>
    Restart,

    /// <summary>With presolve and looser tolerances. It leaves no basis to resume from, and may call an unbounded problem infeasible.</summary>
    Presolve,

    /// <summary>The primal simplex method, with the looser tolerances.</summary>
    Primal,
}
