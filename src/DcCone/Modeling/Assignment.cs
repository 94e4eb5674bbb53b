using DcCone.Conic;
using DcCone.Modeling;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace DcCone;

/// <summary>
/// Values for some variables or parameters, as in <c>new Assignment { [x] = 1, [v] = Vector&lt;double&gt;.Build.Dense(3) }</c>.
/// Values are checked and copied on the way in, and copied on the way out.
/// </summary>
public sealed class Assignment
{
    private const double SymmetryTolerance = 1e-9;

    // Coordinates for a variable, entries for a parameter. The arrays are never written to, so copies may share them.
    private readonly Dictionary<Expression, double[]> values;

    /// <summary>An assignment with no values.</summary>
    public Assignment() => values = [];

    private Assignment(Dictionary<Expression, double[]> values) => this.values = values;

    internal IEnumerable<Expression> Keys => values.Keys;

    /// <summary>The value of a scalar variable.</summary>
    public double this[ScalarVariable variable]
    {
        get => Get(variable)[0];
        set => Store(variable, Matrix<double>.Build.Dense(1, 1, value));
    }

    /// <summary>The value of a vector variable.</summary>
    public Vector<double> this[VectorVariable variable]
    {
        get => Vector<double>.Build.DenseOfArray(Get(variable));
        set => Store(variable, value?.ToColumnMatrix());
    }

    /// <summary>The value of a matrix variable. That of a symmetric variable must be symmetric.</summary>
    public Matrix<double> this[MatrixVariable variable]
    {
        get
        {
            var coordinates = Get(variable);
            return Matrix<double>.Build.Dense(variable.Rows, variable.Columns, (i, j) => coordinates[variable.CoordinateOf(i, j)]);
        }

        set => Store(variable, value);
    }

    /// <summary>The value of a parameter: a number, an array, or a MathNet vector or matrix of the parameter's shape.</summary>
    public Expression this[Parameter parameter]
    {
        get => Matrix<double>.Build.Dense(parameter.Rows, parameter.Columns, Get(parameter));
        set
        {
            ArgumentNullException.ThrowIfNull(parameter);
            var constant = value as Constant ?? throw new ArgumentException($"The value of '{parameter}' is {value}; it must be numbers.");
            RequireShape(parameter, constant.Rows, constant.Columns);
            values[parameter] = constant.ToArray();
        }
    }

    /// <summary>The value of an expression, all of whose variables and parameters have values here. Outside its domain it is NaN.</summary>
    public Matrix<double> Evaluate(Expression expression)
    {
        ArgumentNullException.ThrowIfNull(expression);
        var model = new LoweredModel([expression]);
        model.Tape.KeepOnlyNodesOf(model.Roots[0]);
        var frame = new Frame(model, this);
        frame.MoveTo([.. model.Variables.SelectMany(Get)]);
        return frame.DomainViolation > Atom.DomainTolerance
            ? Matrix<double>.Build.Dense(expression.Rows, expression.Columns, double.NaN)
            : Matrix<double>.Build.Dense(expression.Rows, expression.Columns, frame.Evaluate(model.Roots[0]).ToArray());
    }

    internal double[]? Find(Expression key) => values.GetValueOrDefault(key);

    internal double[] Get(Expression key) => Find(key) ?? throw new KeyNotFoundException($"'{key}' has no value here.");

    internal Assignment Copy() => new(new(values));

    /// <summary>A copy in which a model's variables have the values of a point.</summary>
    internal Assignment With(LoweredModel model, double[] point)
    {
        var copy = Copy();
        foreach (var variable in model.Variables)
        {
            copy.values[variable] = point.AsSpan(model.OffsetOf(variable), variable.Dimension).ToArray();
        }

        return copy;
    }

    private static void RequireShape(Expression key, int rows, int columns)
    {
        if (rows != key.Rows || columns != key.Columns)
        {
            throw new ArgumentException($"The value of '{key}' is {rows}×{columns}; it must be {key.Shape}.");
        }
    }

    private void Store(Variable variable, Matrix<double>? value)
    {
        ArgumentNullException.ThrowIfNull(variable);
        ArgumentNullException.ThrowIfNull(value);
        RequireShape(variable, value.RowCount, value.ColumnCount);
        FiniteData.Require(value.ToColumnMajorArray(), $"the value of '{variable}'");
        var (coordinates, allowed) = (new double[variable.Dimension], SymmetryTolerance * value.InfinityNorm());
        foreach (var (i, j, entry) in value.EnumerateIndexed())
        {
            if (variable.IsSymmetric && Math.Abs(entry - value[j, i]) > allowed)
            {
                throw new ArgumentException(Invariant(
                    $"The value of '{variable}' has {entry} at ({i}, {j}) and {value[j, i]} at ({j}, {i}); it must be symmetric."));
            }

            coordinates[variable.CoordinateOf(i, j)] = entry;
        }

        values[variable] = coordinates;
    }
}
