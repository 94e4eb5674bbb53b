using DcCone.Cones;
using DcCone.Modeling;

namespace DcCone.Decomposition;

/// <summary>
/// A matrix-concave lower bound of a symmetric matrix F of nonlinear forms. Products of affine factors give their tangent less a
/// Gram matrix. Any other term is a symmetric Y, a scalar or a user's matrix map, that enters F as Σ ±VYVᵀ; each of those
/// congruences keeps the order, so it takes Y's lower or upper bound by its sign.
/// </summary>
internal sealed class MatrixBound
{
    private readonly Tape tape;
    private readonly ParameterSigns signs;
    private readonly Form[] entries;
    private readonly SemidefiniteCone cone;
    private readonly Dictionary<(ProductNode Node, int Coefficient), ProductLayout> products = [];
    private readonly Dictionary<(int First, int Coefficient), SparseSymmetric> layouts = [];
    private readonly QuadraticSplit split;

    public MatrixBound(Tape tape, ParameterSigns signs, Form[] entries, SemidefiniteCone cone)
    {
        (this.tape, this.signs, this.entries, this.cone) = (tape, signs, entries, cone);
        for (var k = 0; k < entries.Length; k++)
        {
            foreach (var term in entries[k].Terms)
            {
                Place(k % cone.Order, k / cone.Order, term);
            }
        }

        var negative = new QuadraticPart(tape, signs);
        foreach (var ((_, coefficient), layout) in products)
        {
            foreach (var (left, right) in layout.Factors())
            {
                negative.Add(new(Tape.One, coefficient, -1), left, right);
            }
        }

        split = negative.Split();
    }

    /// <summary>Whether F is matrix-concave, and made of matrix products and matrix maps rather than of separate entries.</summary>
    public bool IsConcaveAsAWhole => split.IsConvex && products.Keys.All(key => key.Node.OutputCount > 1)
        && layouts.All(pair => MatrixMapOf(pair.Key.First) is not null && Congruences(pair.Value).All(
            congruence => congruence.Weight * (int)signs.Of(pair.Key.Coefficient) < 0));

    public ConicBlock Write(Convexifier writer)
    {
        var sums = Array.ConvertAll(ConeEntries.Pack(cone, entries), Linearized);
        foreach (var ((first, coefficient), layout) in layouts)
        {
            foreach (var (weight, vector) in Congruences(layout))
            {
                AddCongruence(sums, vector, LowerOf(writer, new(first, coefficient, weight)));
            }
        }

        foreach (var (node, _) in products.Keys)
        {
            writer.Current.Note(node.Source, split.Treatment);
        }

        var balances = new List<Balance>();
        var rows = split.UpperRows(tape, balances);
        var gram = new Form[rows.Count * cone.Order];
        Array.Fill(gram, Form.Zero);
        foreach (var (k, row) in rows.Index())
        {
            Array.ForEach(row.Entries, entry => gram[k + (entry.Position * rows.Count)] = entry.Form);
        }

        var block = new ConicBlock(cone, Array.ConvertAll(sums, sum => sum.Build()), writer.Current) { Argument = gram };
        balances.ForEach(balance => balance.Block = block);
        writer.Balances.AddRange(balances);
        return block;
    }

    private static IEnumerable<WeightedSquare> Congruences(SparseSymmetric layout) => layout.Blocks().SelectMany(block => block.Squares());

    // A long inner product is cheaper as one scalar bound than as many rows of the Gram term.
    private ProductNode? MatrixProductOf(int symbol) =>
        tape.OwnerOf(symbol) is ProductNode { HasAffineArguments: true } node && (node.OutputCount > 1 || node.Inner == 1) ? node : null;

    private MapNode? MatrixMapOf(int symbol) => tape.OwnerOf(symbol) is MapNode { Map.Cone: SemidefiniteCone } node ? node : null;

    private int OrderOf(int symbol) => (MatrixMapOf(symbol)?.Map.Cone as SemidefiniteCone)?.Order ?? 1;

    private void Place(int p, int q, Term term)
    {
        if (MatrixProductOf(term.Symbol) is { } node)
        {
            products.TryAdd((node, term.Coefficient), new(node));
            products[(node, term.Coefficient)].Add(p, q, term);
        }
        else if (tape.OwnerOf(term.Symbol) is not null)
        {
            // The weight of Y[i, j] in F[p, q] goes to row (p, i) and column (q, j); each square of that matrix is one V.
            var first = MatrixMapOf(term.Symbol)?.First ?? term.Symbol;
            var (j, i) = Math.DivRem(term.Symbol - first, OrderOf(first));
            layouts.TryAdd((first, term.Coefficient), new());
            layouts[(first, term.Coefficient)].Add(p + (i * cone.Order), q + (j * cone.Order), term.Scale);
        }
    }

    private FormBuilder Linearized(Form coordinate)
    {
        var sum = new FormBuilder();
        foreach (var term in coordinate.Terms)
        {
            if (tape.OwnerOf(term.Symbol) is null)
            {
                sum.Add(term);
            }

            MatrixProductOf(term.Symbol)?.AddTangent(tape, sum, term, term.Symbol);
        }

        return sum;
    }

    private Form[] LowerOf(Convexifier writer, Term term) => MatrixMapOf(term.Symbol) is { } node
        ? Array.ConvertAll(
            writer.Maps.Of(node, -Math.Sign(term.Scale) * (int)signs.Of(term.Coefficient)),
            bound => tape.AddProduct(new FormBuilder(), term, bound).Build())
        : [writer.Bounds.Lower(new([term]))];

    private void AddCongruence(FormBuilder[] sums, (int Index, double Value)[] vector, Form[] inner)
    {
        var (n, order) = (cone.Order, (int)Math.Sqrt(inner.Length));
        foreach (var (a, u) in vector)
        {
            foreach (var (b, v) in vector.Where(entry => entry.Index % n <= a % n))
            {
                sums[cone.IndexOf(a % n, b % n)].Add(inner[(a / n) + (b / n * order)], u * v * (a % n == b % n ? 1 : Math.Sqrt(2)));
            }
        }
    }
}
