using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>
/// A matrix variable: a semidefinite block a∘x + s = b with a variable of its own in each row, whose other entries form C.
/// Its dual equations give dz = (r₁ − Cᵀdzₒ)/a from the other rows' dzₒ, so neither its variables nor its rows are unknowns, and
/// the other rows' scaling grows by (C/a)·W·(C/a)ᵀ. A <see cref="RelaxedMatrixBlock"/> takes that over for its slack.
/// </summary>
internal sealed class MatrixVariableBlock : SemidefiniteBlock
{
    private readonly MatrixVariable variable;
    private readonly CompressedMatrix jacobian;
    private readonly SchurComplement? schur;
    private readonly double[] diagonal;
    private readonly double[] work;
    private Clique? clique;

    public MatrixVariableBlock(MatrixVariable variable, SchurComplement? schur, CompressedMatrix jacobian)
        : base(variable.Offset, schur?.Scaling ?? new NesterovToddScaling(variable.Order)) =>
        (this.variable, this.schur, this.jacobian, diagonal, work) =
            (variable, schur, jacobian, new double[Dimension], new double[Dimension]);

    /// <summary>For a slack, the common value of C/a.</summary>
    public double Ratio => variable.Ratio(jacobian, 0);

    public override void Declare(SymmetricPattern pattern, Unknowns unknowns) =>
        clique = schur is null ? null : pattern.AddClique(Array.ConvertAll(variable.OtherRows, row => unknowns.OfRow[row]));

    // A slack's scaling is computed by its host, which needs both at once.
    public override bool TryScale(PrimalDual point, int threads)
    {
        for (var k = 0; k < diagonal.Length; k++)
        {
            diagonal[k] = jacobian.Entries[variable.Sources[k]];
        }

        schur?.List.Load(jacobian.Entries, diagonal);
        return schur is null || base.TryScale(point, threads);
    }

    public override void Assemble(SymmetricMatrix matrix, RunContext context) => clique?.Add(-1, schur!.Form(context));

    public override void Reduce(ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> reduced, PrimalDual step, int threads)
    {
    }

    public override void Recover(
        ReadOnlySpan<double> primal, ReadOnlySpan<double> target, ReadOnlySpan<double> reduced, PrimalDual step, int threads)
    {
    }

    /// <summary>Completes the block's part of a step, given the other rows' dz, or as if that were zero.</summary>
    public void Substitute(Residual rightSide, ReadOnlySpan<double> target, PrimalDual step, bool coupled, int threads)
    {
        var (starts, rows, entries) = (jacobian.Starts, jacobian.Indices, jacobian.Entries);
        var (columns, sources) = (variable.Columns, variable.Sources);
        var dz = step.Z;
        var dual = rightSide.Dual;
        for (var k = 0; k < work.Length; k++)
        {
            var sum = dual[columns[k]];
            for (var e = starts[columns[k]]; coupled && e < starts[columns[k] + 1]; e++)
            {
                sum -= e == sources[k] ? 0 : entries[e] * dz[rows[e]];
            }

            work[k] = sum == 0 ? 0 : sum / diagonal[k];
        }

        work.CopyTo(Own(dz));
        Complete(target, step, threads);
        Vectors.Combine(1, Own(rightSide.Primal), -1, Own(step.S), work);
        var dx = step.X;
        for (var k = 0; k < work.Length; k++)
        {
            dx[columns[k]] = work[k] / diagonal[k];
        }
    }

    /// <summary>Moves the block's variables to the right side of the primal equations.</summary>
    public void MoveToRightSide(ReadOnlySpan<double> dx, Span<double> primal)
    {
        var (starts, rows, entries) = (jacobian.Starts, jacobian.Indices, jacobian.Entries);
        foreach (var j in variable.Columns)
        {
            for (var e = starts[j]; e < starts[j + 1]; e++)
            {
                primal[rows[e]] -= entries[e] * dx[j];
            }
        }
    }
}
