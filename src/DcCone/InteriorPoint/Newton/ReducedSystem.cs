using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>Solves the three equations of <see cref="ConeBlock"/> approximately: reduce, solve with the regularised factor, recover.</summary>
internal sealed class ReducedSystem
{
    private readonly CompressedMatrix jacobian;
    private readonly BlockProduct cone;
    private readonly MatrixVariableBlock[] matrixVariables;
    private readonly double[] reduced;
    private readonly double[] condensed;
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
        (jacobian, this.cone, Matrix) = (problem.Jacobian, cone, new ReducedMatrix(problem, cone.Blocks, unknowns, budget));
        matrixVariables = [.. cone.Blocks.OfType<MatrixVariableBlock>()];
        (reduced, condensed, moved) = (new double[unknowns.Count], new double[problem.Rows], new double[problem.Rows]);
        substitute = (block, _, threads) => (block as MatrixVariableBlock)?.Substitute(rightSide!, target, step!, coupled, threads);
        reduce = (block, _, threads) => block.Reduce(moved, target, reduced, condensed, threads);
        recover = (block, _, threads) => block.Recover(target, reduced, step!, threads);
    }

    public ReducedMatrix Matrix { get; }

    /// <summary>Writes dx, ds and dz for the right sides (r₁, r₂) and c.</summary>
    public void Solve(Residual residual, double[] complementarity, PrimalDual solution, RunContext context)
    {
        (rightSide, target, step) = (residual, complementarity, solution);
        residual.Primal.CopyTo(moved);
        SubstituteMatrixVariables(false, context);
        foreach (var block in matrixVariables)
        {
            block.MoveToRightSide(solution.X, moved);
        }

        Array.Clear(reduced);
        cone.Run(reduce, context);
        ReduceVariables(residual.Dual);
        Matrix.Solve(reduced);
        RecoverVariables(solution.X, solution.S);
        cone.Run(recover, context);
        SubstituteMatrixVariables(true, context);
    }

    private void SubstituteMatrixVariables(bool withOtherRows, RunContext context)
    {
        coupled = withOtherRows;
        if (matrixVariables.Length > 0)
        {
            cone.Run(substitute, context);
        }
    }

    private void ReduceVariables(ReadOnlySpan<double> dual)
    {
        var (variables, starts, rows, entries) = (Matrix.Unknowns.Variables, jacobian.Starts, jacobian.Indices, jacobian.Entries);
        for (var place = 0; place < variables.Length; place++)
        {
            var j = variables[place];
            var sum = dual[j];
            for (int k = starts[j], end = starts[j + 1]; k < end; k++)
            {
                sum += entries[k] * condensed[rows[k]];
            }

            reduced[place] = sum;
        }
    }

    private void RecoverVariables(Span<double> dx, Span<double> ds)
    {
        var (variables, starts, rows, entries) = (Matrix.Unknowns.Variables, jacobian.Starts, jacobian.Indices, jacobian.Entries);
        moved.CopyTo(ds);
        for (var place = 0; place < variables.Length; place++)
        {
            var j = variables[place];
            var value = dx[j] = reduced[place];
            for (int k = starts[j], end = starts[j + 1]; k < end; k++)
            {
                ds[rows[k]] -= entries[k] * value;
            }
        }
    }
}
