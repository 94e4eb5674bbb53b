using DcCone.Modeling;

namespace DcCone;

public static partial class Atoms
{
    /// <summary>The Kronecker product, whose block (i, j) is x[i, j]·y. One of the two must be constant, affine or a polynomial.</summary>
    public static Expression Kronecker(Expression x, Expression y)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        return new Operation(nameof(Kronecker), checked(x.Rows * y.Rows), checked(x.Columns * y.Columns), [x, y], (model, self, entries) =>
            Operation.Tabulate(self.Rows, self.Columns, (i, j) => Product.Multiply(
                model.Tape, self, entries[0][(i / y.Rows) + (j / y.Columns * x.Rows)], entries[1][(i % y.Rows) + (j % y.Columns * y.Rows)])));
    }
}
