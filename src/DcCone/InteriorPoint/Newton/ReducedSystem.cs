namespace DcCone.InteriorPoint;

/// <summary>
/// Solves the three equations of <see cref="ConeBlock"/> approximately: reduce, solve with the regularised factor, recover.
/// </summary>
internal sealed class ReducedSystem
{
    private readonly BlockProduct cone;
    private readonly MatrixVariableBlock[] matrixVariables;
    private readonly double[] reduced;
    private readonly ConeBlock[] condensedBlocks;
    private readonly double[] moved;
    private readonly Action<ConeBlock, int, int> substitute;
    private readonly Action<ConeBlock, int, int> reduce;
    private readonly Action<ConeBlock, int, int> recover;

    // The arguments of the solve in progress. The actions are made once, so that an iteration allocates nothing.
    private Residual? rightSide;
    private double[]? target;
    private PrimalDual? step;
    private bool coupled;

    public ReducedSystem(ScaledProblem problem, BlockProduct cone, bool[] isEliminated, MemoryBudget budget)
    {
        var unknowns = new Unknowns(isEliminated, problem.Rows);
        Array.ForEach(cone.Blocks, block => block.Claim(unknowns));
        (this.cone, Matrix) = (cone, new ReducedMatrix(problem, cone.Blocks, unknowns, budget));
        matrixVariables = [.. cone.Blocks.OfType<MatrixVariableBlock>()];
        condensedBlocks = Array.FindAll(cone.Blocks, block => block is NonnegativeBlock or CondensedMatrixBlock);
        (reduced, moved) = (new double[unknowns.Count], new double[matrixVariables.Length > 0 ? problem.Rows : 0]);
        substitute = (block, _, threads) => (block as MatrixVariableBlock)?.Substitute(rightSide!, target, step!, coupled, threads);
        reduce = (block, _, threads) => block.Reduce(Primal, target, reduced, step!, threads);
        recover = (block, _, threads) => block.Recover(Primal, target, reduced, step!, threads);
    }

    public ReducedMatrix Matrix { get; }

    /// <summary>r₂, less what the matrix variables contribute while the other rows' dz is zero.</summary>
    private ReadOnlySpan<double> Primal => matrixVariables.Length > 0 ? moved : rightSide!.Primal;

    /// <summary>Writes dx, ds and dz for the right sides (r₁, r₂) and c.</summary>
    public void Solve(Residual residual, double[] complementarity, PrimalDual solution, RunContext context)
    {
        (rightSide, target, step) = (residual, complementarity, solution);
        if (matrixVariables.Length > 0)
        {
            Substitute(withOtherRows: false, context);
            residual.Primal.CopyTo(moved);
            foreach (var block in matrixVariables)
            {
                block.MoveToRightSide(solution.X, moved);
            }
        }

        Reduce(residual.Dual, context);
        Matrix.Factor.Solve(reduced);
        Recover(solution.X, context);
        if (matrixVariables.Length > 0)
        {
            Substitute(withOtherRows: true, context);
        }
    }

    private void Substitute(bool withOtherRows, RunContext context)
    {
        coupled = withOtherRows;
        cone.Run(substitute, context);
    }

    private void Reduce(ReadOnlySpan<double> dual, RunContext context)
    {
        var variables = Matrix.Unknowns.Variables;
        for (var place = 0; place < variables.Length; place++)
        {
            reduced[place] = dual[variables[place]];
        }

        reduced.AsSpan(variables.Length).Clear();
        cone.Run(reduce, context);
        foreach (var block in condensedBlocks)
        {
            block.AddCondensed(reduced);
        }
    }

    private void Recover(Span<double> dx, RunContext context)
    {
        var variables = Matrix.Unknowns.Variables;
        for (var place = 0; place < variables.Length; place++)
        {
            dx[variables[place]] = reduced[place];
        }

        cone.Run(recover, context);
    }
}
