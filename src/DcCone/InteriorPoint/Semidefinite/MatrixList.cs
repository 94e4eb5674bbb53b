using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>
/// Sparse symmetric matrices of one order, each written as Σ (eₕxₕᵀ + xₕeₕᵀ) over a few hubs h. Every entry belongs to the busier
/// of its row and its column, so an arrow, the usual shape of a Lyapunov or Gram derivative, has a single hub.
/// </summary>
internal sealed class MatrixList
{
    private readonly int[] sources;
    private readonly int[] coordinates;

    /// <param name="order">The order of the matrices.</param>
    /// <param name="starts">Matrix j has the entries from starts[j] up to starts[j + 1].</param>
    /// <param name="coordinates">Each entry's packed coordinate. The list takes the array over.</param>
    /// <param name="sources">Each entry's position among the values that <see cref="Load"/> gets. The list takes the array over.</param>
    public MatrixList(int order, int[] starts, int[] coordinates, int[] sources)
    {
        (Order, Starts, this.coordinates, this.sources) = (order, starts, coordinates, sources);
        (Hubs, Spokes, Values, HubCounts) = (new int[sources.Length], new int[sources.Length], new double[sources.Length], new int[Count]);
        var (degrees, keys) = (new int[order], new long[sources.Length]);
        for (var j = 0; j < Count; j++)
        {
            ChooseHubs(j, degrees, keys);
            MostHubs = Math.Max(MostHubs, HubCounts[j]);
        }
    }

    public int Order { get; }

    public int Count => Starts.Length - 1;

    public int[] Starts { get; }

    /// <summary>Each entry's hub; a matrix's entries are grouped by it.</summary>
    public int[] Hubs { get; }

    /// <summary>Each entry's index in its hub's vector x.</summary>
    public int[] Spokes { get; }

    /// <summary>Each entry's value in its hub's vector x.</summary>
    public double[] Values { get; }

    public int[] HubCounts { get; }

    public int MostHubs { get; }

    public int EntriesOf(int matrix) => Starts[matrix + 1] - Starts[matrix];

    /// <summary>Reads the packed values, each divided by its coordinate's divisor if there are any.</summary>
    public void Load(double[] packedValues, double[]? divisors)
    {
        for (var e = 0; e < Values.Length; e++)
        {
            var value = packedValues[sources[e]] * (Hubs[e] == Spokes[e] ? 0.5 : 1 / Packed.Root2);
            Values[e] = divisors is null ? value : value / divisors[coordinates[e]];
        }
    }

    /// <summary>Writes T·eₕ and T·xₕ for the hubs of one matrix, a column each. The scratch has room for the xₕ.</summary>
    public void Transform(int matrix, MatrixView t, MatrixView atHubs, MatrixView atSpokes, Span<double> scratch)
    {
        const int DenseShare = 8;
        const int FewHubs = 4;
        var (first, end) = (Starts[matrix], Starts[matrix + 1]);
        var isDense = atHubs.Columns > FewHubs && (long)(end - first) * DenseShare > (long)Order * atHubs.Columns;
        var vectors = isDense ? new MatrixView(scratch, Order, atHubs.Columns) : atSpokes;
        vectors.Clear();
        for (int e = first, hub = 0; e < end; hub++)
        {
            var (index, column) = (Hubs[e], hub);
            var target = vectors.Column(column);
            t.Column(index).CopyTo(atHubs.Column(column));
            for (; e < end && Hubs[e] == index; e++)
            {
                if (isDense)
                {
                    target[Spokes[e]] = Values[e];
                }
                else
                {
                    Vectors.Combine(1, target, Values[e], t.Column(Spokes[e]), target);
                }
            }
        }

        if (isDense)
        {
            Dense.Multiply(1, t, Op.None, vectors, Op.None, 0, atSpokes);
        }
    }

    private void ChooseHubs(int matrix, int[] degrees, long[] keys)
    {
        var (first, end) = (Starts[matrix], Starts[matrix + 1]);
        for (var e = first; e < end; e++)
        {
            (Spokes[e], Hubs[e]) = Packed.Entry(Order, coordinates[e]);
            degrees[Spokes[e]]++;
            degrees[Hubs[e]] += Hubs[e] == Spokes[e] ? 0 : 1;
        }

        var sorted = true;
        for (var e = first; e < end; e++)
        {
            keys[e] = ((long)(degrees[Spokes[e]] > degrees[Hubs[e]] ? Spokes[e] : Hubs[e]) << 32) | (uint)sources[e];
            sorted &= e == first || keys[e - 1] < keys[e];
        }

        if (!sorted)
        {
            Array.Sort(keys, coordinates, first, end - first);
        }

        for (var e = first; e < end; e++)
        {
            var (row, column) = Packed.Entry(Order, coordinates[e]);
            (Hubs[e], sources[e]) = ((int)(keys[e] >> 32), (int)keys[e]);
            (Spokes[e], degrees[row], degrees[column]) = (row + column - Hubs[e], 0, 0);
            HubCounts[matrix] += e == first || Hubs[e] != Hubs[e - 1] ? 1 : 0;
        }
    }
}
