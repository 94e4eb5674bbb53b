using DcCone.Conic;

namespace DcCone.InteriorPoint;

/// <summary>Adjacent inequalities, with W = s/z. Rows of at most two entries, such as bounds, are condensed; the others are kept.</summary>
internal sealed class NonnegativeBlock : ConeBlock
{
    /// <summary>The most entries of a condensed row.</summary>
    public const int ShortRow = 2;

    private readonly CompressedMatrix jacobian;
    private readonly double[] inverse;
    private readonly int[] unknownOf;
    private readonly Product[] products;

    public NonnegativeBlock(int offset, int dimension, CompressedMatrix jacobian, RowLayout layout)
        : base(offset, dimension)
    {
        (this.jacobian, inverse, unknownOf) = (jacobian, new double[dimension], new int[dimension]);
        var count = 0;
        for (var i = 0; i < dimension; i++)
        {
            var entries = layout.Count(offset + i);
            unknownOf[i] = entries <= ShortRow && !layout.MustBeKept(offset + i) ? -1 : 0;
            count += unknownOf[i] < 0 ? entries * (entries + 1) / 2 : 0;
        }

        (products, count) = (new Product[count], 0);
        for (var i = 0; i < dimension; i++)
        {
            var (first, end) = (layout.Starts[offset + i], layout.Starts[offset + i + 1]);
            for (var a = first; a < end && unknownOf[i] < 0; a++)
            {
                for (var b = a; b < end; b++)
                {
                    products[count++] = new(i, layout.Sources[a], layout.Sources[b], layout.Columns[a], layout.Columns[b]);
                }
            }
        }
    }

    public override int Degree => Dimension;

    public override double Work => 4.0 * Dimension;

    public override void Claim(Unknowns unknowns)
    {
        for (var i = 0; i < Dimension; i++)
        {
            unknownOf[i] = unknownOf[i] < 0 ? -1 : unknowns.AddRows(Offset + i, 1);
        }
    }

    public override void Declare(SymmetricPattern pattern, Unknowns unknowns)
    {
        foreach (ref var product in products.AsSpan())
        {
            (product.Left, product.Right) = (unknowns.OfVariable[product.Left], unknowns.OfVariable[product.Right]);
            pattern.Add(product.Left, product.Right);
        }
    }

    public override void Locate(SymmetricMatrix matrix)
    {
        foreach (ref var product in products.AsSpan())
        {
            product.Position = matrix.Find(product.Left, product.Right);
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
        var s = Own(point.S);
        var z = Own(point.Z);
        for (var i = 0; i < s.Length; i++)
        {
            inverse[i] = z[i] / s[i];
        }

        return true;
    }

    public override void Assemble(SymmetricMatrix matrix, RunContext context)
    {
        var (values, entries) = (matrix.Values, jacobian.Entries);
        foreach (ref readonly var product in products.AsSpan())
        {
            values[product.Position] += inverse[product.Row] * entries[product.First] * entries[product.Second];
        }

        for (var i = 0; i < unknownOf.Length; i++)
        {
            if (unknownOf[i] >= 0)
            {
                values[matrix.Starts[unknownOf[i]]] -= 1 / inverse[i];
            }
        }
    }

    public override void Reduce(ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> reduced, Span<double> condensed, int threads)
    {
        primal = Own(primal);
        target = Own(target);
        condensed = Own(condensed);
        for (var i = 0; i < primal.Length; i++)
        {
            if (unknownOf[i] < 0)
            {
                condensed[i] = inverse[i] * (primal[i] - target[i]);
            }
            else
            {
                reduced[unknownOf[i]] = primal[i] - target[i];
            }
        }
    }

    public override void Recover(ReadOnlySpan<double> target, ReadOnlySpan<double> reduced, PrimalDual step, int threads)
    {
        var ds = Own(step.S);
        var dz = Own(step.Z);
        target = Own(target);
        for (var i = 0; i < ds.Length; i++)
        {
            if (unknownOf[i] < 0)
            {
                dz[i] = inverse[i] * (target[i] - ds[i]);
            }
            else
            {
                dz[i] = reduced[unknownOf[i]];
                ds[i] = target[i] - dz[i] / inverse[i];
            }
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

    /// <summary>A term of JᵀW⁻¹J: a row, the positions in J of two of its entries, and their variables or unknowns.</summary>
    private record struct Product(int Row, int First, int Second, int Left, int Right)
    {
        public int Position { get; set; }
    }
}
