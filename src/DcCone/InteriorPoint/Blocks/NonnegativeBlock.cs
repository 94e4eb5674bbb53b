using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>Adjacent inequalities, with W = s/z. Rows of at most two entries, such as bounds, are condensed; the others are kept.</summary>
internal sealed class NonnegativeBlock : ConeBlock
{
    /// <summary>The most entries of a condensed row.</summary>
    private const int MostEntries = 2;

    private readonly CompressedMatrix jacobian;
    private readonly ShortRow[] shortRows;
    private readonly KeptRow[] keptRows;

    public NonnegativeBlock(int offset, int dimension, CompressedMatrix jacobian, RowLayout layout)
        : base(offset, dimension)
    {
        var count = 0;
        for (var row = offset; row < offset + dimension; row++)
        {
            count += IsShort(row) ? 1 : 0;
        }

        (this.jacobian, shortRows, keptRows) = (jacobian, new ShortRow[count], new KeptRow[dimension - count]);
        for (int row = offset, shorts = 0; row < offset + dimension; row++)
        {
            var (first, last) = (layout.Starts[row], layout.Starts[row + 1] - 1);
            if (IsShort(row))
            {
                shortRows[shorts++] = new(row, layout.Sources[first], layout.Sources[last], layout.Columns[first], layout.Columns[last]);
            }
            else
            {
                keptRows[row - offset - shorts].Row = row;
            }
        }

        bool IsShort(int row) => layout.Count(row) is > 0 and <= MostEntries && !layout.MustBeKept(row);
    }

    public override int Degree => Dimension;

    public override double Work => 4.0 * Dimension;

    public override void Claim(Unknowns unknowns)
    {
        foreach (ref var kept in keptRows.AsSpan())
        {
            kept.Unknown = unknowns.AddRows(kept.Row, 1);
        }
    }

    public override void Declare(SymmetricPattern pattern, Unknowns unknowns)
    {
        foreach (ref var row in shortRows.AsSpan())
        {
            (row.Left, row.Right) = (unknowns.OfVariable[row.Left], unknowns.OfVariable[row.Right]);
            pattern.Add(row.Left, row.Right);
        }
    }

    public override void Locate(SymmetricMatrix matrix)
    {
        foreach (ref var row in shortRows.AsSpan())
        {
            row.Cross = matrix.Find(row.Left, row.Right);
        }
    }

    public override void AddCentre(PrimalDual point, double primal, double dual)
    {
        var s = Own(point.S);
        var z = Own(point.Z);
        for (var i = 0; i < s.Length; i++)
        {
            s[i] += primal;
            z[i] += dual;
        }
    }

    public override void Recentre(PrimalDual point, double mu, double ratio)
    {
        var s = Own(point.S);
        var z = Own(point.Z);
        for (var i = 0; i < s.Length; i++)
        {
            (s[i], z[i]) = CentralPair(s[i] - ratio * z[i], mu, ratio);
        }
    }

    public override bool TryAccept(PrimalDual point, int threads)
    {
        var s = Own(point.S);
        var z = Own(point.Z);
        for (var i = 0; i < s.Length; i++)
        {
            if (!(s[i] > 0 && z[i] > 0))
            {
                return false;
            }
        }

        return true;
    }

    public override bool TryScale(PrimalDual point, int threads)
    {
        var s = point.S;
        var z = point.Z;
        var entries = jacobian.Entries;
        foreach (ref var row in shortRows.AsSpan())
        {
            (row.Inverse, row.A, row.B) = (z[row.Row] / s[row.Row], entries[row.First], row.First == row.Second ? 0 : entries[row.Second]);
        }

        foreach (ref var kept in keptRows.AsSpan())
        {
            kept.Scaling = s[kept.Row] / z[kept.Row];
        }

        return true;
    }

    public override void Assemble(SymmetricMatrix matrix, RunContext context)
    {
        var (values, starts) = (matrix.Values, matrix.Starts);
        foreach (ref var row in shortRows.AsSpan())
        {
            values[starts[row.Left]] += row.Inverse * row.A * row.A;
            values[row.Cross] += row.Inverse * row.A * row.B;
            values[starts[row.Right]] += row.Inverse * row.B * row.B;
        }

        foreach (ref var kept in keptRows.AsSpan())
        {
            values[starts[kept.Unknown]] -= kept.Scaling;
        }
    }

    public override void Reduce(ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> reduced, PrimalDual step, int threads)
    {
        foreach (ref var row in shortRows.AsSpan())
        {
            row.Condensed = row.Inverse * (primal[row.Row] - target[row.Row]);
        }

        foreach (ref var kept in keptRows.AsSpan())
        {
            reduced[kept.Unknown] = primal[kept.Row] - target[kept.Row];
        }
    }

    public override void AddCondensed(Span<double> reduced)
    {
        foreach (ref var row in shortRows.AsSpan())
        {
            reduced[row.Left] += row.A * row.Condensed;
            reduced[row.Right] += row.B * row.Condensed;
        }
    }

    public override void Recover(
        ReadOnlySpan<double> primal, ReadOnlySpan<double> target, ReadOnlySpan<double> reduced, PrimalDual step, int threads)
    {
        var ds = step.S;
        var dz = step.Z;
        foreach (ref var row in shortRows.AsSpan())
        {
            var change = ds[row.Row] = primal[row.Row] - row.A * reduced[row.Left] - row.B * reduced[row.Right];
            dz[row.Row] = row.Inverse * (target[row.Row] - change);
        }

        foreach (ref var kept in keptRows.AsSpan())
        {
            var change = dz[kept.Row] = reduced[kept.Unknown];
            ds[kept.Row] = target[kept.Row] - kept.Scaling * change;
        }
    }

    public override double StepLength(PrimalDual point, PrimalDual step, double limit, int threads) =>
        Shorten(Own(point.Z), Own(step.Z), Shorten(Own(point.S), Own(step.S), limit));

    public override void Correct(PrimalDual point, PrimalDual step, double mu, double weight, Span<double> target, int threads)
    {
        var z = Own(point.Z);
        var ds = Own(step.S);
        var dz = Own(step.Z);
        target = Own(target);
        for (var i = 0; i < z.Length; i++)
        {
            target[i] = (mu - weight * ds[i] * dz[i]) / z[i];
        }
    }

    private static double Shorten(ReadOnlySpan<double> values, ReadOnlySpan<double> changes, double limit)
    {
        for (var i = 0; i < values.Length; i++)
        {
            if (values[i] + limit * changes[i] < 0)
            {
                limit = -values[i] / changes[i];
            }
        }

        return limit;
    }

    /// <summary>
    /// A condensed row A·x + B·y, with the positions of its entries in J and their variables, which become their unknowns.
    /// A row of one entry names it twice and has B = 0.
    /// </summary>
    private record struct ShortRow(int Row, int First, int Second, int Left, int Right)
    {
        /// <summary>The position of the product of both entries in the reduced system.</summary>
        public int Cross { get; set; }

        public double A { get; set; }

        public double B { get; set; }

        /// <summary>z/s.</summary>
        public double Inverse { get; set; }

        /// <summary>W⁻¹(r₂ − c).</summary>
        public double Condensed { get; set; }
    }

    private record struct KeptRow(int Row, int Unknown, double Scaling);
}
