namespace DcCone.Numerics;

/// <summary>Shares a triangular solve or product among threads as slices of B, which never meet.</summary>
internal sealed class ParallelTriangular
{
    [ThreadStatic]
    private static ParallelTriangular? _current;

    private readonly Action<int, int> _runSlice;
    private TriangularOperation _operation;
    private bool _solves;
    private int _order;
    private int _slices;

    private ParallelTriangular() => _runSlice = (slice, _) => Apply(_operation.Slice(slice, _slices), _solves, _order);

    public static void Run(in TriangularOperation operation, bool solves, int order, int count, int threads)
    {
        threads = Product.ThreadsFor((long)order * order * count / 2, threads);
        if (threads == 1)
        {
            Apply(operation, solves, order);
            return;
        }

        var job = _current ??= new ParallelTriangular();
        job._operation = operation;
        job._solves = solves;
        job._order = order;
        job._slices = threads;
        ForkJoin.For(threads, threads, job._runSlice);
    }

    private static void Apply(in TriangularOperation operation, bool solves, int order)
    {
        if (solves)
            operation.Solve(0, order);
        else
            operation.Multiply(0, order);
    }
}
