using DcCone.Conic;

namespace DcCone.Formats;

/// <summary>One coordinate of a slack as both formats state it: a constant plus a sparse combination of variables.</summary>
internal readonly record struct AffineRow(double Constant, int[] Variables, double[] Weights)
{
    public static AffineRow Fixed(double constant) => new(constant, [], []);

    public static AffineRow Of(int variable) => new(0, [variable], [1]);

    /// <summary>The coordinates of b − Ax, without the zeros of A.</summary>
    public static AffineRow[] SlackOf(ConicProblem problem)
    {
        var matrix = problem.Matrix;
        var counts = new int[matrix.Rows];
        for (var k = 0; k < matrix.Entries.Length; k++)
        {
            counts[matrix.Indices[k]] += matrix.Entries[k] != 0 ? 1 : 0;
        }

        var rows = new AffineRow[matrix.Rows];
        for (var i = 0; i < rows.Length; i++)
        {
            rows[i] = counts[i] == 0 ? Fixed(problem.Bounds[i]) : new(problem.Bounds[i], new int[counts[i]], new double[counts[i]]);
        }

        Array.Clear(counts);
        foreach (var (i, variable, value) in matrix.EnumerateEntries().Where(entry => entry.Value != 0))
        {
            (rows[i].Variables[counts[i]], rows[i].Weights[counts[i]]) = (variable, -value);
            counts[i]++;
        }

        return rows;
    }

    public AffineRow Times(double factor) => new(factor * Constant, Variables, Array.ConvertAll(Weights, weight => factor * weight));

    /// <summary>The sum. A variable of both rows is listed twice, and summed when the problem is built.</summary>
    public AffineRow Plus(AffineRow other) => new(Constant + other.Constant, [.. Variables, .. other.Variables], [.. Weights, .. other.Weights]);
}
