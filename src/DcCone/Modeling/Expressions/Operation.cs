namespace DcCone.Modeling;

/// <summary>Turns the entries of an operation's operands, each listed column by column, into its own.</summary>
internal delegate Form[] Lowering(LoweredModel model, Operation self, Form[][] operands);

/// <summary>A named function of expressions. A name that starts with a dot or a bracket is printed after its operand.</summary>
internal sealed class Operation(string name, int rows, int columns, Expression[] operands, Lowering lowering) : Expression(rows, columns, operands)
{
    private const int MostOperandsShown = 6;

    /// <summary>Fixed arguments that are printed after the operands, such as an exponent.</summary>
    public FormattableString? Settings { get; init; }

    /// <summary>Rearranges an expression: pick(i, j) is the place, column by column, of the operand's entry that goes to (i, j).</summary>
    public static Operation Select(string name, Expression operand, int rows, int columns, Func<int, int, int> pick) =>
        new(name, rows, columns, [operand], (_, _, entries) => Tabulate(rows, columns, (i, j) => entries[0][pick(i, j)]));

    public static Form[] Tabulate(int rows, int columns, Func<int, int, Form> entry)
    {
        var entries = new Form[rows * columns];
        for (var k = 0; k < entries.Length; k++)
        {
            entries[k] = entry(k % rows, k / rows);
        }

        return entries;
    }

    /// <summary>Prints a call, with its first few arguments.</summary>
    public static string Call(string name, Expression[] arguments, Func<Expression, string> operand, FormattableString? settings = null)
    {
        var shown = arguments.Take(MostOperandsShown).Select(operand).Concat(arguments.Length > MostOperandsShown ? ["…"] : []);
        return $"{name}({string.Join(", ", settings is null ? shown : shown.Append(FormattableString.Invariant(settings)))})";
    }

    internal override Form[] Lower(LoweredModel model, Form[][] operands) => lowering(model, this, operands);

    internal override string Format(Func<Expression, string> operand) =>
        name[0] is '.' or '[' ? Grouped(Operands[0], operand) + name : Call(name, Operands, operand, Settings);
}
