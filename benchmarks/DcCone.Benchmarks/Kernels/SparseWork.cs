using DcCone.Numerics;

namespace DcCone.Benchmarks.Kernels;

/// <summary>A quasi-definite system in one of the shapes that the solver's Newton systems take, with its factorisation.</summary>
internal sealed class SparseWork
{
    private static readonly PivotRule Rule = new(1e-13, 1e-7);

    private readonly int[] _starts;
    private readonly int[] _rows;
    private readonly double[] _values;
    private readonly sbyte[] _signs;
    private readonly double[] _x;

    /// <summary>Takes a shape and a size, such as "chains 128".</summary>
    public SparseWork(string name, int threads = 1)
    {
        var size = int.Parse(name.Split(' ')[1], System.Globalization.CultureInfo.InvariantCulture);
        var (order, positive, edges) = name.Split(' ')[0] switch
        {
            "chains" => (20 * size + 30, 10 * size, Chains(size)),
            "blocks" => (10 * size + 45, 10 * size, Blocks(10, size)),
            "dense" => (size, size, Blocks(1, size)),
            "staircase" => (3 * size, 2 * size, Staircase(size)),
            "full-rows" => (11 * size, 10 * size, FullRows(size)),
            _ => throw new ArgumentException($"No sparse shape is called '{name}'.", nameof(name)),
        };

        var random = new Random(1);
        var columns = Enumerable.Range(0, order).Select(j => new List<int> { j }).ToArray();
        var degrees = new int[order];
        foreach (var (i, j) in edges)
        {
            columns[Math.Min(i, j)].Add(Math.Max(i, j));
            degrees[i]++;
            degrees[j]++;
        }

        _starts = new int[order + 1];
        for (var j = 0; j < order; j++)
            _starts[j + 1] = _starts[j] + columns[j].Count;
        _rows = [.. columns.SelectMany(column => column)];
        _signs = [.. Enumerable.Range(0, order).Select(j => (sbyte)(j < positive ? 1 : -1))];

        double Entry(int i, int j) => i == j ? _signs[j] * (degrees[j] + 1.0) : random.NextDouble() - 1;
        _values = [.. columns.SelectMany((column, j) => column.Select(i => Entry(i, j)))];
        _x = new double[order];
        Ldl = new SparseLdl(Analyze(), threads);
        Factor();
    }

    public static string[] Names =>
    [
        "chains 128", "chains 1280", "chains 12800", "blocks 300",
        "dense 100", "dense 500", "dense 2000", "staircase 2000", "full-rows 300",
    ];

    public SparseLdl Ldl { get; }

    public SparseAnalysis Analyze() => SparseAnalysis.Create(_signs.Length, _starts, _rows);

    public double Factor() => Ldl.Factor(_values, _signs, Rule) ? Ldl.RegularizedPivots : double.NaN;

    public double Solve()
    {
        Array.Fill(_x, 1);
        Ldl.Solve(_x);
        return _x[0];
    }

    /// <summary>Five periodic chains; each node has a bound and two inequalities; two sets of rows couple each pair of chains.</summary>
    private static IEnumerable<(int, int)> Chains(int length)
    {
        var count = 5 * length;
        for (var i = 0; i < count; i++)
        {
            yield return (i, i / length * length + (i + 1) % length);
            for (var side = 2; side < 4; side++)
            {
                yield return (i, side * count + i);
                yield return (count + i, side * count + i);
            }

            for (var other = 0; other < 5; other++)
            {
                var (high, low) = (Math.Max(i / length, other), Math.Min(i / length, other));
                yield return (i, 4 * count + high * (high + 1) / 2 + low);
                yield return (i, 4 * count + 15 + high * (high + 1) / 2 + low);
            }
        }
    }

    /// <summary>Dense blocks, with one row across each pair of them.</summary>
    private static IEnumerable<(int, int)> Blocks(int count, int size)
    {
        for (var j = 0; j < count * size; j++)
        {
            var block = j / size;
            for (var i = j + 1; i < (block + 1) * size; i++)
                yield return (i, j);
            foreach (var other in Enumerable.Range(0, count).Where(other => other != block))
                yield return (count * size + Math.Max(block, other) * (Math.Max(block, other) - 1) / 2 + Math.Min(block, other), j);
        }
    }

    /// <summary>A dense constraint matrix with ten times as many variables as rows.</summary>
    private static IEnumerable<(int, int)> FullRows(int rows) =>
        Enumerable.Range(0, 10 * rows * rows).Select(k => (k / rows, 10 * rows + k % rows));

    /// <summary>A multi-period linear program: twice as many variables as rows, each in four rows near its own period.</summary>
    private static IEnumerable<(int, int)> Staircase(int rows)
    {
        var random = new Random(rows);
        return Enumerable.Range(0, 8 * rows).Select(k => (k / 4, 2 * rows + Math.Min(rows - 1, k / 8 + random.Next(100))));
    }
}
