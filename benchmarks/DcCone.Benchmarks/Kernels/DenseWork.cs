using DcCone.Numerics;

namespace DcCone.Benchmarks.Kernels;

/// <summary>The dense kernels on one seeded positive definite matrix, by DcCone and by OpenBLAS. Each returns an entry of its result.</summary>
internal sealed class DenseWork
{
    private readonly int _n;
    private readonly double[] _matrix;
    private readonly double[] _other;
    private readonly double[] _result;
    private readonly double[] _values;
    private readonly double[] _peerWork;
    private readonly int[] _peerIndices;
    private readonly SymmetricEigen _eigen;

    public DenseWork(int n)
    {
        var random = new Random(n);
        _n = n;
        _matrix = [.. Enumerable.Range(0, n * n).Select(k => random.NextDouble() - 0.5 + (k % (n + 1) == 0 ? 1 + Math.Sqrt(n) : 0))];
        Dense.MirrorLower(View(_matrix));
        _other = [.. _matrix];
        _result = new double[n * n];
        _values = new double[n];

        // More than dsyevd's minimum, so that it can use its blocked code throughout.
        _peerWork = new double[3 * n * n + 100 * n + 10_000];
        _peerIndices = new int[5 * n + 3];
        _eigen = new SymmetricEigen(n);
    }

    private static OpenBlas Peer => OpenBlas.Installed ?? throw new InvalidOperationException("OpenBLAS is not installed.");

    public double Multiply()
    {
        Dense.Multiply(1, View(_matrix), Op.None, View(_other), Op.None, 0, View(_result));
        return _result[^1];
    }

    public double PeerMultiply()
    {
        Peer.Multiply(_n, _matrix, _other, _result);
        return _result[^1];
    }

    public double Factor() => Cholesky.TryFactor(View(FreshCopy())) ? _result[^1] : double.NaN;

    public double PeerFactor() => Peer.Cholesky(_n, FreshCopy()) ? _result[^1] : double.NaN;

    public double Eigen() => _eigen.Decompose(View(_matrix), _values, View(_result)) ? _values[0] : double.NaN;

    public double PeerEigen() => Peer.Eigen(_n, FreshCopy(), _values, _peerWork, _peerIndices) ? _values[0] : double.NaN;

    private MatrixView View(double[] data) => new(data, _n, _n);

    private double[] FreshCopy()
    {
        _matrix.CopyTo(_result, 0);
        return _result;
    }
}
