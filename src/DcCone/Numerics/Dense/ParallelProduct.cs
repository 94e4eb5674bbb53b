namespace DcCone.Numerics;

/// <summary>Shares a product among threads as slices of C with equal work. No sum is split, so the result is that of one thread.</summary>
internal sealed class ParallelProduct
{
    [ThreadStatic]
    private static ParallelProduct? _current;

    private readonly Action<int, int> _runSlice;
    private Product _product;
    private SimdKernels _kernels = SimdKernels.Widest;
    private int _slices;

    private ParallelProduct() => _runSlice = RunSlice;

    public static void Run(in Product product, int threads, SimdKernels kernels)
    {
        var job = _current ??= new ParallelProduct();
        job._product = product;
        job._kernels = kernels;
        job._slices = threads;
        ForkJoin.For(threads, threads, job._runSlice);
    }

    /// <summary>How many of the first rows of a lower trapezoid hold the given share of its entries.</summary>
    public static double TrapezoidRows(double height, double width, double share)
    {
        // The first r rows hold r²/2 entries up to r = width, and each row after that holds a full width.
        var entries = width * (height - width / 2) * share;
        return entries <= width * width / 2 ? Math.Sqrt(2 * entries) : entries / width + width / 2;
    }

    private void RunSlice(int slice, int worker)
    {
        var byRows = _product.Rows > _product.Columns || _product.Diagonal == 0;
        var start = Boundary(slice, byRows);
        var count = Boundary(slice + 1, byRows) - start;
        if (count == 0)
            return;

        var columns = _product.Diagonal == 0 ? Math.Min(_product.Columns, start + count) : _product.Columns;
        var part = byRows ? _product.Part(start, 0, count, columns) : _product.Part(0, start, _product.Rows, count);
        part.RunSerially(_kernels);
    }

    private int Boundary(int slice, bool byRows)
    {
        var (length, tile) = byRows ? (_product.Rows, _kernels.TileRows) : (_product.Columns, _kernels.TileColumns);
        if (slice == _slices)
            return length;

        var share = (double)slice / _slices;
        var position = _product.Diagonal == 0 ? TrapezoidRows(length, Math.Min(length, _product.Columns), share) : length * share;
        return Math.Min(length, (int)(position / tile + 0.5) * tile);
    }
}
