using DcCone.Cones;
using DcCone.Conic;

namespace DcCone.Tests.InteriorPoint;

/// <summary>
/// Writes a conic problem factor by factor. Each factor states that an affine function, less its smooth term, lies in its cone.
/// </summary>
internal sealed class ProblemBuilder
{
    /// <summary>Stands in a variable's place for the constant term.</summary>
    public const int One = -1;

    private readonly List<double> cost = [];
    private readonly List<double> bounds = [];
    private readonly List<Cone> factors = [];
    private readonly List<(int, int, double)> entries = [];
    private readonly List<(int, int, double)> quadratic = [];
    private readonly List<Func<SmoothTerm>> terms = [];
    private int offset;

    public int Variable(double price = 0)
    {
        cost.Add(price);
        return cost.Count - 1;
    }

    /// <summary>A symmetric matrix of variables, priced by a multiple of its trace.</summary>
    public int[,] Symmetric(int order, double tracePrice = 0)
    {
        var variables = new int[order, order];
        foreach (var (i, j) in Lower(order))
        {
            variables[i, j] = variables[j, i] = Variable(i == j ? tracePrice : 0);
        }

        return variables;
    }

    public static IEnumerable<(int Row, int Column)> Lower(int order) =>
        Enumerable.Range(0, order).SelectMany(j => Enumerable.Range(j, order - j).Select(i => (i, j)));

    public void Price(int variable, double price) => cost[variable] += price;

    /// <summary>Adds value·x·y to the objective.</summary>
    public void Product(int x, int y, double value) => quadratic.Add((Math.Min(x, y), Math.Max(x, y), x == y ? 2 * value : value));

    /// <summary>Starts a factor, which the next calls fill.</summary>
    public ProblemBuilder In(Cone cone)
    {
        offset = bounds.Count;
        factors.Add(cone);
        bounds.AddRange(new double[cone.Dimension]);
        return this;
    }

    public ProblemBuilder Add(int row, int variable, double value = 1)
    {
        if (variable == One)
        {
            bounds[offset + row] += value;
        }
        else
        {
            entries.Add((offset + row, variable, -value));
        }

        return this;
    }

    /// <summary>Adds to an entry of a semidefinite factor and to its mirror image.</summary>
    public ProblemBuilder AddEntry(int row, int column, int variable, double value = 1) =>
        Add(((SemidefiniteCone)factors[^1]).IndexOf(row, column), variable, row == column ? value : value * Math.Sqrt(2));

    public ProblemBuilder AddMatrix(int[,] variables, double value = 1)
    {
        foreach (var (i, j) in Lower(variables.GetLength(0)))
        {
            AddEntry(i, j, variables[i, j], value);
        }

        return this;
    }

    /// <summary>Relaxes the current semidefinite factor by a slack priced by its trace, and ends it.</summary>
    public int[,] Relax(double penalty)
    {
        var cone = (SemidefiniteCone)factors[^1];
        var slack = Symmetric(cone.Order, penalty);
        AddMatrix(slack).In(cone).AddMatrix(slack);
        return slack;
    }

    public ProblemBuilder SubtractGram(IEnumerable<(int, int, double)> argument, double[] constant)
    {
        var (factor, list) = (factors.Count - 1, argument.ToList());
        terms.Add(() => SmoothTerm.Gram(factor, CompressedMatrix.FromEntries(constant.Length, cost.Count, list), constant));
        return this;
    }

    public ProblemBuilder SubtractMap(ConeMap map, params int[] inputs)
    {
        var (factor, list) = (factors.Count - 1, inputs.Select((variable, k) => (k, variable, 1.0)));
        terms.Add(() =>
            SmoothTerm.FromMap(factor, map, CompressedMatrix.FromEntries(inputs.Length, cost.Count, list), new double[inputs.Length]));
        return this;
    }

    public ConicProblem Build(double constant = 0) => new(
        [.. cost],
        CompressedMatrix.FromEntries(bounds.Count, cost.Count, entries),
        [.. bounds],
        Cone.Product(factors),
        CompressedMatrix.FromEntries(cost.Count, cost.Count, quadratic),
        constant,
        terms.Select(term => term()));
}
