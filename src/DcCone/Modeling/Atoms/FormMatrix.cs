using DcCone.Cones;

namespace DcCone.Modeling;

/// <summary>The matrices of forms that atoms' conic forms are written with, listed column by column.</summary>
internal static class FormMatrix
{
    /// <summary>The scalar times the identity.</summary>
    public static Form[] Diagonal(Form scalar, int order) => Operation.Tabulate(order, order, (i, j) => i == j ? scalar : Form.Zero);

    public static Form Trace(Form[] matrix, int order) => Form.Sum(Enumerable.Range(0, order).Select(i => matrix[i * (order + 1)]));

    /// <summary>A symmetric matrix of new variables.</summary>
    public static Form[] NewSymmetric(this IConicWriter writer, int order)
    {
        var lower = Operation.Tabulate(order, order, (i, j) => i >= j ? writer.NewVariable() : Form.Zero);
        return Operation.Tabulate(order, order, (i, j) => lower[Math.Max(i, j) + (Math.Min(i, j) * order)]);
    }

    /// <summary>Requires [A B; Bᵀ C] ⪰ 0, where B has the given number of rows.</summary>
    public static void RequireSemidefinite(this IConicWriter writer, Form[] a, Form[] b, Form[] c, int rows)
    {
        var columns = b.Length / rows;
        writer.Require(Cone.Semidefinite(rows + columns), Operation.Tabulate(rows + columns, rows + columns, (i, j) => (i < rows, j < rows) switch
        {
            (true, true) => a[i + (j * rows)],
            (true, false) => b[i + ((j - rows) * rows)],
            (false, true) => b[j + ((i - rows) * rows)],
            (false, false) => c[i - rows + ((j - rows) * columns)],
        }));
    }
}
