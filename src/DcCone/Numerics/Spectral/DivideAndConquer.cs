namespace DcCone.Numerics;

/// <summary>Cuppen's method for the eigenvectors of a tridiagonal matrix of norm about one, in the stable form of Gu and Eisenstat.</summary>
/// <remarks>
/// T is two independent halves plus ρuuᵀ. In the halves' eigenvectors that is D + ρzzᵀ, whose eigenvalues solve a secular equation.
/// Eigenpairs that the rank-one term barely moves are deflated: kept as they are.
/// </remarks>
internal unsafe struct DivideAndConquer
{
    /// <summary>Blocks up to this order go to the QL iteration.</summary>
    public const int Leaf = 24;

    public const int VectorsOfWork = 5;
    public const int IndexVectorsOfWork = 4;

    // The halves in which an eigenvector is not zero. Grouping the columns by this halves the work of the product.
    private const int Top = 0;
    private const int Both = 1;
    private const int Bottom = 2;
    private const int Deflated = 3;

    private readonly Execution _execution;
    private readonly Strided _gathered;
    private readonly Strided _mixing;
    private readonly double* _z;
    private readonly double* _poles;
    private readonly double* _weights;
    private readonly double* _corrected;
    private readonly double* _spare;
    private readonly int* _order;
    private readonly int* _support;
    private readonly int* _kept;
    private readonly int* _place;
    private int _keptCount;

    /// <summary>Takes two n×n matrices of workspace, and the vectors of n numbers and n indices that the constants name.</summary>
    public DivideAndConquer(int n, Strided gathered, Strided mixing, double* vectors, int* indices, Execution execution)
    {
        _execution = execution;
        _gathered = gathered;
        _mixing = mixing;
        _z = vectors;
        _poles = vectors + n;
        _weights = vectors + 2 * n;
        _corrected = vectors + 3 * n;
        _spare = vectors + 4 * n;
        _order = indices;
        _support = indices + n;
        _kept = indices + 2 * n;
        _place = indices + 3 * n;
    }

    /// <summary>Leaves the eigenvalues in d, unsorted, and their vectors in q, which must hold the identity.</summary>
    public bool Solve(int n, double* d, double* e, Strided q)
    {
        if (n <= Leaf)
            return Tridiagonal.Diagonalize(n, d, e, q, _execution.Kernels);

        var half = n / 2;
        var coupling = e[half - 1];
        d[half - 1] -= Math.Abs(coupling);
        d[half] -= Math.Abs(coupling);
        if (!Solve(half, d, e, q) || !Solve(n - half, d + half, e + half, q.At(half, half)))
            return false;

        for (var j = 0; j < n; j++)
        {
            _z[j] = Math.Sqrt(0.5) * (j < half ? q[half - 1, j] : coupling < 0 ? -q[half, j] : q[half, j]);
            _support[j] = j < half ? Top : Bottom;
        }

        Merge(n, half, 2 * Math.Abs(coupling), d, q);
        return true;
    }

    private static void Copy(int count, double* source, double* target) =>
        Buffer.MemoryCopy(source, target, (long)count * sizeof(double), (long)count * sizeof(double));

    private void Merge(int n, int half, double rho, double* d, Strided q)
    {
        Deflate(n, rho, d, q);
        var k = _keptCount;
        for (var i = 0; i < k; i++)
        {
            _poles[i] = d[_kept[i]];
            _weights[i] = _z[_kept[i]] * _z[_kept[i]];
        }

        var topOnly = Gather(n, Top, 0, q);
        var touchingTop = Gather(n, Both, topOnly, q);
        Gather(n, Bottom, touchingTop, q);
        MoveDeflatedToEnd(n, d, q);

        var equation = new SecularEquation(k, _poles, _weights, rho, _execution.Kernels);
        for (var i = 0; i < k; i++)
            d[i] = equation.Solve(i, _mixing.At(0, i).Origin);
        FormMixingVectors();

        new Product(half, k, touchingTop, 1, _gathered, _mixing, 0, q).Run(_execution);
        new Product(n - half, k, k - topOnly, 1, _gathered.At(half, topOnly), _mixing.At(topOnly, 0), 0, q.At(half, 0)).Run(_execution);
    }

    /// <summary>Lists, by ascending eigenvalue, the columns that remain after dropping tiny zⱼ and rotating close pairs into one.</summary>
    private void Deflate(int n, double rho, double* d, Strided q)
    {
        Ranking.Ascending(n, d, _order);
        var norm = Math.Max(rho, Math.Max(Math.Abs(d[_order[0]]), Math.Abs(d[_order[n - 1]])));
        var tolerance = 8 * Tridiagonal.Roundoff * Math.Max(norm, Tridiagonal.Roundoff);
        _keptCount = 0;
        for (var rank = 0; rank < n; rank++)
        {
            var j = _order[rank];
            if (rho * Math.Abs(_z[j]) <= tolerance)
            {
                _support[j] = Deflated;
                continue;
            }

            if (_keptCount > 0 && TryAbsorb(n, _kept[_keptCount - 1], j, tolerance, d, q))
                _keptCount--;
            _kept[_keptCount++] = j;
        }
    }

    /// <summary>Rotates all of zᵢ into zⱼ, if the off-diagonal entry that this creates is negligible.</summary>
    private readonly bool TryAbsorb(int n, int i, int j, double tolerance, double* d, Strided q)
    {
        var square = _z[i] * _z[i] + _z[j] * _z[j];
        if (Math.Abs((d[j] - d[i]) * _z[i] * _z[j]) > tolerance * square)
            return false;

        var length = Math.Sqrt(square);
        var cosine = _z[j] / length;
        var sine = -_z[i] / length;
        _execution.Kernels.Rotate(n, cosine, sine, q.At(0, i).Origin, q.At(0, j).Origin);
        var transfer = (d[j] - d[i]) * sine * sine;
        d[i] += transfer;
        d[j] -= transfer;
        _z[j] = length;
        _support[j] = _support[i] == _support[j] ? _support[j] : Both;
        _support[i] = Deflated;
        return true;
    }

    private readonly int Gather(int n, int support, int next, Strided q)
    {
        for (var i = 0; i < _keptCount; i++)
        {
            if (_support[_kept[i]] != support)
                continue;
            Copy(n, q.At(0, _kept[i]).Origin, _gathered.At(0, next).Origin);
            _place[i] = next++;
        }

        return next;
    }

    /// <summary>Frees the first columns for the new eigenvectors, by moving deflated ones to places that the gathering has vacated.</summary>
    private readonly void MoveDeflatedToEnd(int n, double* d, Strided q)
    {
        var vacant = _keptCount;
        for (var j = 0; j < _keptCount; j++)
        {
            if (_support[j] != Deflated)
                continue;
            while (_support[vacant] == Deflated)
                vacant++;
            Copy(n, q.At(0, j).Origin, q.At(0, vacant).Origin);
            d[vacant++] = d[j];
        }
    }

    /// <summary>Turns the distances dⱼ − λᵢ into eigenvectors ẑⱼ/(dⱼ − λᵢ), with their rows in the order of the gathered columns.</summary>
    /// <remarks>Löwner's formula gives the ẑ for which the computed roots are exact; that makes the vectors orthogonal.</remarks>
    private readonly void FormMixingVectors()
    {
        var k = _keptCount;
        double* corrected = _corrected, poles = _poles, spare = _spare;
        for (var j = 0; j < k; j++)
            corrected[j] = _mixing[j, j];
        for (var i = 0; i < k; i++)
        {
            var distances = _mixing.At(0, i).Origin;
            var pole = poles[i];
            for (nint j = 0; j < k; j++)
            {
                if (j != i)
                    corrected[j] *= distances[j] / (poles[j] - pole);
            }
        }

        for (var j = 0; j < k; j++)
            corrected[j] = Math.CopySign(Math.Sqrt(Math.Abs(corrected[j])), _z[_kept[j]]);

        var place = _place;
        for (var i = 0; i < k; i++)
        {
            var column = _mixing.At(0, i).Origin;
            for (nint j = 0; j < k; j++)
                spare[j] = corrected[j] / column[j];
            var scale = 1 / Math.Sqrt(_execution.Kernels.Dot(k, spare, spare));
            for (nint j = 0; j < k; j++)
                column[place[j]] = spare[j] * scale;
        }
    }
}
