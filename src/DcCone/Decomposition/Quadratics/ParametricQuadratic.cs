using DcCone.Modeling;

namespace DcCone.Decomposition;

/// <summary>
/// A <see cref="QuadraticPart"/> whose matrix Q holds parameters, as in xᵀPx. Whether Q is semidefinite counts as a parameter's sign
/// does, and its square root is computed into fixed cells. So one compiled subproblem serves every semidefinite value.
/// </summary>
internal sealed class ParametricQuadratic
{
    // At a unit diagonal, a smaller eigenvalue is rounding.
    private const double Negligible = 1e-12;

    // The root is dense. It is used when it is small, or no larger than this multiple of the terms that Q has anyway.
    private const int SmallOrder = 50;
    private const int MostFill = 8;

    private readonly Dictionary<(int Position, int Symbol), int> indexOf = [];
    private readonly List<(int Row, int Column, Term Left, Term Right, double Weight)> products = [];

    private int Order => indexOf.Count;

    /// <summary>The split, if Q holds parameters and is semidefinite at their present values. Otherwise null.</summary>
    public static QuadraticSplit? TrySplit(Tape tape, ParameterSigns signs, List<(double Weight, FormVector Left, FormVector Right)> pairs)
    {
        if (pairs.TrueForAll(pair => TermsOf(pair.Left).Concat(TermsOf(pair.Right)).All(entry => entry.Term.Coefficient == Tape.One)))
        {
            return null;
        }

        var quadratic = new ParametricQuadratic();
        pairs.ForEach(pair => quadratic.Add(pair.Weight, pair.Left, pair.Right));
        return quadratic.IsWorthTesting() ? quadratic.Split(tape, signs) : null;
    }

    private static IEnumerable<(int Position, Term Term)> TermsOf(FormVector vector) =>
        vector.Entries.SelectMany(entry => entry.Form.Terms, (entry, term) => (entry.Position, term));

    private void Add(double weight, FormVector left, FormVector right)
    {
        foreach (var (p, a) in TermsOf(left))
        {
            products.AddRange(TermsOf(right).Select(b => (IndexOf(p, a), IndexOf(b.Position, b.Term), a, b.Term, weight)));
        }
    }

    private int IndexOf(int position, Term term)
    {
        indexOf.TryAdd((position, term.Symbol), Order);
        return indexOf[(position, term.Symbol)];
    }

    // A coordinate without a square makes Q indefinite at all but trivial values.
    private bool IsWorthTesting() => (Order <= SmallOrder || (long)Order * Order <= (long)MostFill * products.Count)
        && products.Where(product => product.Row == product.Column).DistinctBy(product => product.Row).Count() == Order;

    private QuadraticSplit? Split(Tape tape, ParameterSigns signs)
    {
        var verdicts = tape.AllocateRange(CellRole.Fixed, 2);
        var root = tape.AllocateRange(CellRole.Fixed, Order * Order);
        tape.FixedSteps.Add(frame => Factor(frame.Cells, frame.Cells.AsSpan(verdicts, 2), frame.Cells.AsSpan(root, Order * Order)));

        var split = new QuadraticSplit();
        if (signs.Of(verdicts) == Sign.Nonnegative)
        {
            foreach (var k in Enumerable.Range(0, Order))
            {
                split.AddSquare(1, () => FormVector.Sum(indexOf.Select(entry =>
                    (entry.Key.Position, new Form([new(entry.Key.Symbol, root + entry.Value + (k * Order), 1)]), 1.0))));
            }

            return split;
        }

        split.AddSquare(-1, () => new([]));
        return signs.Of(verdicts + 1) == Sign.Nonnegative ? split : null;
    }

    // Writes two numbers that are nonnegative when Q and −Q are semidefinite, and an R with Q = RRᵀ in the first case.
    private void Factor(double[] cells, Span<double> verdicts, Span<double> root)
    {
        var (n, matrix) = (Order, new double[Order * Order]);
        foreach (var (i, j, a, b, weight) in products)
        {
            matrix[i + (j * n)] += weight * a.Scale * cells[a.Coefficient] * b.Scale * cells[b.Coefficient];
        }

        double[] scales = [.. Enumerable.Range(0, n).Select(i => Math.Abs(matrix[i * (n + 1)]) is > 0 and var size ? Math.Sqrt(size) : 1)];
        var spectrum = new Spectrum([.. matrix.Select((entry, k) => entry / (scales[k % n] * scales[k / n]))], n);
        var floor = Negligible * spectrum.Values.Max(Math.Abs);
        (verdicts[0], verdicts[1]) = (floor + spectrum.Values[0], floor - spectrum.Values[^1]);
        for (var k = 0; k < root.Length; k++)
        {
            root[k] = scales[k % n] * spectrum.Vector(k / n)[k % n] * Math.Sqrt(Math.Max(spectrum.Values[k / n], 0));
        }
    }
}
