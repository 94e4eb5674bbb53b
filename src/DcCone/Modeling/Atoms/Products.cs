using DcCone.Modeling;

namespace DcCone;

public static partial class Atoms
{
    /// <summary>The product entry by entry. A scalar broadcasts.</summary>
    public static Expression Hadamard(Expression x, Expression y)
    {
        var shape = Expression.CommonShape(x, y, "multiply, entry by entry,");
        return new Operation(nameof(Hadamard), shape.Rows, shape.Columns, [x, y], MultiplyEntries);
    }

    /// <summary>The square of each entry. Convex.</summary>
    public static Expression Square(Expression x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return new Operation(nameof(Square), x.Rows, x.Columns, [x], MultiplyEntries);
    }

    /// <summary>The inner product Σ xᵢⱼyᵢⱼ of two matrices of one shape, or of two vectors of one length.</summary>
    public static Expression Dot(Expression x, Expression y)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        return x.Size == y.Size && (x.Rows == y.Rows || (x.IsVector && y.IsVector))
            ? new Operation(nameof(Dot), 1, 1, [x, y], SumProducts)
            : throw new ArgumentException($"Dot needs two arguments of one shape, but {x} is {x.Shape} and {y} is {y.Shape}.");
    }

    /// <summary>The sum of the squares of all entries. Convex.</summary>
    public static Expression SumSquares(Expression x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return new Operation(nameof(SumSquares), 1, 1, [x], SumProducts);
    }

    // With one operand, the first is also the last: these two then give squares.
    private static Form[] MultiplyEntries(LoweredModel model, Operation self, Form[][] entries) => Operation.Tabulate(self.Size, 1, (k, _) =>
        Product.Multiply(model.Tape, self, Expression.Broadcast(entries[0], k), Expression.Broadcast(entries[^1], k)));

    private static Form[] SumProducts(LoweredModel model, Operation self, Form[][] entries)
    {
        var (x, y) = (entries[0], entries[^1]);
        return Array.TrueForAll(x, entry => entry.IsConstant) || Array.TrueForAll(y, entry => entry.IsConstant)
            ? [Form.Sum(x.Select((entry, k) => Product.Multiply(model.Tape, self, entry, y[k])))]
            : model.Tape.Append(new ProductNode(self, x, y, x.Length));
    }
}
