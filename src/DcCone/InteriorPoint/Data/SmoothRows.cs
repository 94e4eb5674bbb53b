using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>
/// A smooth term G(Mx + m) of the scaled problem: its value, its entries of the Jacobian and its part of the Hessian of the
/// Lagrangian. The term sees its argument and its multiplier in the original units.
/// </summary>
internal abstract class SmoothRows
{
    private readonly double[] offset;
    private double[] rowScales = [];

    protected SmoothRows(SmoothTerm term, int firstRow, int dimension)
    {
        var argument = term.Argument;
        Argument = new(argument.Rows, argument.Columns, argument.Starts, argument.Indices, new double[argument.Entries.Length]);
        (FirstRow, Dimension) = (firstRow, dimension);
        (offset, Input, InputStep) = (new double[argument.Rows], new double[argument.Rows], new double[argument.Rows]);
        (Multiplier, MultiplierStep, Output) = (new double[dimension], new double[dimension], new double[dimension]);
    }

    /// <summary>The name that messages use.</summary>
    public abstract string Name { get; }

    protected int FirstRow { get; }

    protected int Dimension { get; }

    /// <summary>M with scaled columns.</summary>
    protected CompressedMatrix Argument { get; }

    /// <summary>Mx + m at the last point.</summary>
    protected double[] Input { get; }

    protected double[] InputStep { get; }

    protected double[] Multiplier { get; }

    protected double[] MultiplierStep { get; }

    protected double[] Output { get; }

    protected ReadOnlySpan<double> RowScales => rowScales.AsSpan(FirstRow, Dimension);

    /// <summary>Lists the term's entries of the Jacobian and of the Hessian.</summary>
    public abstract void Declare(List<int> rows, List<int> columns, SymmetricPattern hessian);

    /// <summary>Takes a new term's numbers. A row scale of zero switches that row off.</summary>
    public virtual void Load(SmoothTerm term, double[] columnScales, double[] activeRowScales)
    {
        rowScales = activeRowScales;
        term.Offset.CopyTo(offset);
        for (var j = 0; j < Argument.Columns; j++)
        {
            for (var k = Argument.Starts[j]; k < Argument.Starts[j + 1]; k++)
            {
                Argument.Entries[k] = term.Argument.Entries[k] * columnScales[j];
            }
        }
    }

    /// <summary>Writes G into its rows of the values and adds DG to the Jacobian, at the positions of the entries that it declared.</summary>
    public bool TryLinearize(ReadOnlySpan<double> x, Span<double> values, ReadOnlySpan<int> positions, double[] jacobian)
    {
        offset.CopyTo(Input, 0);
        Argument.MultiplyAdd(1, x, Input);
        if (!TryEvaluate(positions, jacobian))
        {
            return false;
        }

        Vectors.Multiply(Output, RowScales, values.Slice(FirstRow, Dimension));
        return true;
    }

    /// <summary>Adds the Hessian of ⟨z, G⟩ at the last point.</summary>
    public bool TryAddHessian(ReadOnlySpan<double> z)
    {
        Vectors.Multiply(z.Slice(FirstRow, Dimension), RowScales, Multiplier);
        return TryAddHessian();
    }

    /// <summary>Adds a multiple of what the linearisation misses in both residuals after a whole step, estimated up to a length.</summary>
    public void AddCurvature(PrimalDual step, double length, double weight, Residual curvature)
    {
        Array.Clear(InputStep);
        Argument.MultiplyAdd(1, step.X, InputStep);
        Vectors.Multiply(step.Z.Slice(FirstRow, Dimension), RowScales, MultiplierStep);
        if (TryCurvature(length))
        {
            Vectors.Multiply(Output, RowScales, Output);
            Vectors.Combine(weight, Output, 0, Output, curvature.Primal.Slice(FirstRow, Dimension));
            Argument.TransposeMultiplyAdd(weight, InputStep, curvature.Dual);
        }
    }

    /// <summary>Writes G(Input) to Output and adds the scaled Jacobian.</summary>
    protected abstract bool TryEvaluate(ReadOnlySpan<int> positions, double[] jacobian);

    protected abstract bool TryAddHessian();

    /// <summary>Writes the second-order term of G to Output, and replaces InputStep by that of the gradient of ⟨z, G⟩.</summary>
    protected abstract bool TryCurvature(double length);
}
