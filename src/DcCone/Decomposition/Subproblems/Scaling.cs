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
    private readonly int dimension = template.Model.Problem.Model.Dimension;
    private double[]? origin;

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

    /// <summary>
    /// Makes the solver's variables the step from the point of linearisation, in units of the given sizes. Its relative accuracy
    /// then applies to the step, however far the point lies from the origin.
    /// </summary>
    public void MeasureSteps(Func<int, double> sizeOf)
    {
        origin ??= new double[columns.Length];
        for (var j = 0; j < dimension; j++)
        {
            columns[j] = sizeOf(j);
        }
    }

    public void CentreAt(ReadOnlySpan<double> point)
    {
        if (origin is not null)
        {
            point.CopyTo(origin);
        }
    }

    /// <summary>Rewrites the objective in the solver's variables and unit, and returns what that adds to its constant.</summary>
    public double ApplyToObjective(double[] cost, CompressedMatrix quadratic)
    {
        var constant = 0.0;
        if (origin is not null)
        {
            var slope = new double[cost.Length];
            for (var j = 0; j < dimension; j++)
            {
                for (var k = quadratic.Starts[j]; k < quadratic.Starts[j + 1]; k++)
                {
                    var i = quadratic.Indices[k];
                    slope[i] += quadratic.Entries[k] * origin[j];
                    slope[j] += i == j ? 0 : quadratic.Entries[k] * origin[i];
                }
            }

            for (var j = 0; j < dimension; j++)
            {
                constant += (cost[j] + (slope[j] / 2)) * origin[j];
                cost[j] += slope[j];
            }
        }

        for (var j = 0; j < cost.Length; j++)
        {
            cost[j] *= columns[j] / ObjectiveUnit;
        }

        Scale(quadratic, columns, 1 / ObjectiveUnit);
        return constant;
    }

    public void ApplyToRows(CompressedMatrix matrix, double[] bounds)
    {
        if (origin is not null)
        {
            matrix.MultiplyAdd(-1, origin, bounds);
        }

        Scale(matrix, rows, 1);
        for (var i = 0; i < rows.Length; i++)
        {
            bounds[i] *= rows[i];
        }
    }

    /// <summary>Rewrites a smooth term's argument. A Gram term takes the root of its rows' scale; a map's rows are never scaled.</summary>
    public void ApplyToArgument(ConicBlock block, CompressedMatrix argument, double[] offset)
    {
        if (origin is not null)
        {
            argument.MultiplyAdd(1, origin, offset);
        }

        var root = Math.Sqrt(rows[block.FirstRow]);
        Scale(argument, null, root);
        for (var i = 0; i < offset.Length; i++)
        {
            offset[i] *= root;
        }
    }

    /// <summary>The user's variables in a solver's point.</summary>
    public double[] PointOf(ReadOnlySpan<double> primal)
    {
        var point = new double[dimension];
        for (var j = 0; j < dimension; j++)
        {
            point[j] = (origin?[j] ?? 0) + (columns[j] * primal[j]);
        }

        return point;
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

    private void Scale(CompressedMatrix matrix, double[]? rowScales, double factor)
    {
        var (starts, indices, entries) = (matrix.Starts, matrix.Indices, matrix.Entries);
        for (var j = 0; j < columns.Length; j++)
        {
            for (var k = starts[j]; k < starts[j + 1]; k++)
            {
                entries[k] *= factor * columns[j] * (rowScales is null ? 1 : rowScales[indices[k]]);
            }
        }
    }
}
