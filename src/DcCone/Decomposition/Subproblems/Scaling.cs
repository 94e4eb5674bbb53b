using System.Numerics.Tensors;
using DcCone.Conic;

namespace DcCone.Decomposition;

/// <summary>
/// The units in which the solver sees the objective and each constraint. Its tolerances are partly absolute, so without this a
/// constraint times 1e-6 would be met a million times less accurately.
/// </summary>
internal sealed class Scaling(SubproblemTemplate template)
{
    private readonly double[] rows = [.. Enumerable.Repeat(1.0, template.Rows)];
    private readonly double[] columns = [.. Enumerable.Repeat(1.0, template.Columns)];

    /// <summary>How much of the user's objective is one unit of the solver's.</summary>
    public double ObjectiveUnit { get; private set; } = 1;

    /// <summary>Sets the unit of the objective, and of each piece by its index. A scalar slack takes its piece's unit.</summary>
    public void SetUnits(double objective, Func<int, double> unitOf)
    {
        ObjectiveUnit = objective;
        foreach (var (k, block) in template.Model.PieceBlocks.Index())
        {
            if (block is not null)
            {
                rows.AsSpan(block.FirstRow, block.Rows.Length).Fill(1 / unitOf(k));
            }
        }

        foreach (var slack in template.Model.Kind.Relaxation == Relaxation.ScalarSlack ? template.Model.Slacks : [])
        {
            columns[template.FirstSlack + slack.First] = unitOf(slack.Piece);
            if (slack.Own is { } own)
            {
                rows[own.FirstRow] = 1 / unitOf(slack.Piece);
            }
        }
    }

    public void Apply(CompressedMatrix matrix, double[] bounds, double[] cost, CompressedMatrix quadratic)
    {
        for (var j = 0; j < columns.Length; j++)
        {
            cost[j] *= columns[j] / ObjectiveUnit;
            for (var k = matrix.Starts[j]; k < matrix.Starts[j + 1]; k++)
            {
                matrix.Entries[k] *= rows[matrix.Indices[k]] * columns[j];
            }
        }

        TensorPrimitives.Multiply<double>(bounds, rows, bounds);
        TensorPrimitives.Divide(quadratic.Entries, ObjectiveUnit, quadratic.Entries);
    }

    public SmoothTerm Gram(int factor, ConicBlock block, CompressedMatrix argument, double[] offset)
    {
        var root = Math.Sqrt(rows[block.FirstRow]);
        TensorPrimitives.Multiply(argument.Entries, root, argument.Entries);
        TensorPrimitives.Multiply(offset, root, offset);
        return SmoothTerm.Gram(factor, argument, offset);
    }

    /// <summary>The slack variables of a solver's point, in the user's units.</summary>
    public double[] SlacksOf(ReadOnlySpan<double> primal)
    {
        var slacks = primal[template.FirstSlack..].ToArray();
        TensorPrimitives.Multiply(slacks, columns.AsSpan(template.FirstSlack), slacks);
        return slacks;
    }

    /// <summary>A solver's multipliers, in the user's units.</summary>
    public double[] DualOf(ReadOnlySpan<double> dual)
    {
        var result = new double[rows.Length];
        TensorPrimitives.Multiply(dual, rows, result);
        TensorPrimitives.Multiply(result, ObjectiveUnit, result);
        return result;
    }
}
