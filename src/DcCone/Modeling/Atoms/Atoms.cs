using DcCone.Conic;
using DcCone.Modeling;

namespace DcCone;

/// <summary>The functions that models are written with. Import them with <c>using static DcCone.Atoms;</c>.</summary>
public static partial class Atoms
{
    /// <summary>The identity matrix with <paramref name="order"/> rows.</summary>
    public static Expression Identity(int order)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        var ones = CompressedMatrix.FromEntries(order, order, Enumerable.Range(0, order).Select(i => (i, i, 1.0)));
        return new Constant(ones) { Label = $"Identity({order})" };
    }

    /// <summary>The sum of all entries.</summary>
    public static Expression Sum(Expression x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return new Operation(nameof(Sum), 1, 1, [x], (_, _, entries) => [Form.Sum(entries[0])]);
    }

    /// <summary>The sum of the diagonal of a square matrix.</summary>
    public static Expression Trace(Expression x) => (RequireSquare(nameof(Trace), x) as Product)?.LinearFactors is var (left, right)
        ? Alias(nameof(Trace), Dot(left.T, right), x)
        : new Operation(nameof(Trace), 1, 1, [x], (_, _, entries) =>
            [Form.Sum(Enumerable.Range(0, x.Rows).Select(i => entries[0][i * (x.Rows + 1)]))]);

    internal static Expression RequireSquare(string name, Expression x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return x.Rows == x.Columns ? x : throw new ArgumentException($"{name} needs a square matrix, but {x} is {x.Shape}.");
    }

    /// <summary>An expression that is built from others, but printed as name(shown).</summary>
    internal static Expression Alias(string name, Expression definition, params Expression[] shown) => new Alias(name, definition, shown);
}
