using DcCone.Numerics;

namespace DcCone.Decomposition;

/// <summary>A connected symmetric matrix, which splits into signed squares. Its rows are in breadth-first order.</summary>
internal sealed class SymmetricBlock(int[] members, (int Index, double Value)[][] rows)
{
    // Relative to the entries, anything smaller is rounding.
    private const double Negligible = 1e-12;

    // Eigenvectors give the tightest split, but fill the block: they serve one that is tiny, or an eighth full already.
    private const int TinyOrder = 8;
    private const int DenseFraction = 8;

    private int Order => members.Length;

    /// <summary>Writes the matrix as a sum of weighted squares. A semidefinite matrix gets weights of one sign only.</summary>
    public IEnumerable<WeightedSquare> Squares()
    {
        var isDense = Order <= TinyOrder || rows.Sum(row => (long)row.Length) * DenseFraction >= (long)Order * Order;
        var squares = Order == 1 ? [new(rows[0][0].Value, [(0, 1)])] : isDense ? SplitDense() : SplitSparse();
        return squares.Select(square => square with { Vector = Renumber(square.Vector) });
    }

    /// <summary>
    /// If the matrix is [0 B; Bᵀ 0] in some order, the rows of B for its shorter side: the form is then Σ 2·xᵢ·(Bx)ᵢ. Otherwise null.
    /// </summary>
    public IEnumerable<(int Index, (int Index, double Value)[] Row)>? BilinearRows()
    {
        var sides = new int[Order];
        sides[0] = 1;
        for (var i = 0; i < Order; i++)
        {
            foreach (var (j, _) in rows[i])
            {
                if (sides[j] == sides[i])
                {
                    return null;
                }

                sides[j] = -sides[i];
            }
        }

        var shorter = sides.Sum() > 0 ? -1 : 1;
        return Enumerable.Range(0, Order).Where(i => sides[i] == shorter).Select(i => (members[i], Renumber(rows[i])));
    }

    private static bool HaveOneSign(List<WeightedSquare> squares) =>
        squares.TrueForAll(square => square.Weight > 0) || squares.TrueForAll(square => square.Weight < 0);

    private (int Index, double Value)[] Renumber((int Index, double Value)[] vector) =>
        Array.ConvertAll(vector, entry => (members[entry.Index], entry.Value));

    private double Diagonal(int i) => Array.Find(rows[i], entry => entry.Index == i).Value;

    // Definiteness is judged at a unit diagonal, where rows of very different sizes cannot hide it.
    private List<WeightedSquare> SplitDense()
    {
        double[] diagonal = [.. Enumerable.Range(0, Order).Select(Diagonal)];
        if (Array.TrueForAll(diagonal, entry => entry * diagonal[0] > 0)
            && Eigen(Array.ConvertAll(diagonal, entry => Math.Sqrt(Math.Abs(entry)))) is var scaled && HaveOneSign(scaled))
        {
            return scaled;
        }

        return Eigen([.. Enumerable.Repeat(1.0, Order)]);
    }

    private List<WeightedSquare> Eigen(double[] scales)
    {
        var (n, matrix) = (Order, new double[Order * Order]);
        for (var i = 0; i < n; i++)
        {
            foreach (var (j, value) in rows[i])
            {
                matrix[i + (j * n)] = value / (scales[i] * scales[j]);
            }
        }

        var (values, vectors) = (new double[n], new double[n * n]);
        if (!new SymmetricEigen(n).Decompose(new MatrixView(matrix, n, n), values, new MatrixView(vectors, n, n)))
        {
            return Dominant(1);
        }

        var floor = Negligible * Math.Max(-values[0], values[^1]);
        return [.. Enumerable.Range(0, n).Where(k => Math.Abs(values[k]) > floor).Select(k => new WeightedSquare(values[k],
            [.. Enumerable.Range(0, n).Where(i => vectors[i + (k * n)] != 0).Select(i => (i, scales[i] * vectors[i + (k * n)]))]))];
    }

    private List<WeightedSquare> SplitSparse()
    {
        var (convex, concave) = (Dominant(1), Dominant(-1));
        return HaveOneSign(convex) ? convex
            : HaveOneSign(concave) ? concave
            : SemidefiniteElimination.Try(rows) ?? (Size(convex) <= Size(concave) ? convex : concave);

        static double Size(List<WeightedSquare> squares) => squares.Sum(square => Math.Abs(square.Weight) * square.Vector.Length);
    }

    // Each entry off the diagonal becomes sign·|q|·(eᵢ ± eⱼ)², and the diagonal takes up the rest. No entry fills in.
    private List<WeightedSquare> Dominant(int sign)
    {
        var squares = new List<WeightedSquare>();
        for (var i = 0; i < Order; i++)
        {
            var (rest, magnitude) = (0.0, 0.0);
            foreach (var (j, value) in rows[i])
            {
                rest += j == i ? value : -sign * Math.Abs(value);
                magnitude += Math.Abs(value);
                if (j > i)
                {
                    squares.Add(new(sign * Math.Abs(value), [(i, 1), (j, sign * Math.Sign(value))]));
                }
            }

            if (Math.Abs(rest) > Negligible * magnitude)
            {
                squares.Add(new(rest, [(i, 1)]));
            }
        }

        return squares;
    }
}
