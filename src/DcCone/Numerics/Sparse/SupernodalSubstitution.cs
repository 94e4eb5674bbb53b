using System.Runtime.CompilerServices;

namespace DcCone.Numerics;

/// <summary>Solves with a supernodal LDLᵀ factor.</summary>
internal sealed unsafe class SupernodalSubstitution(SparseAnalysis analysis, double[] panels, double[] pivots)
{
    /// <summary>Right-hand sides that share one pass over the factor.</summary>
    public const int GroupSize = 3;

    /// <summary>A narrower or smaller panel is applied entry by entry, without gathering its rows for the dense kernels.</summary>
    private const int MinDenseWidth = 4;
    private const int MinDenseEntries = 100;
    private const int MinRun = 16;

    /// <summary>A stretch of the factor with this many entries stays in the cache while each right-hand side passes through it.</summary>
    private const int StretchEntries = 30_000;

    private readonly double[] _permuted = new double[checked(GroupSize * analysis.Order)];
    private readonly double[] _gathered = new double[analysis.MaxHeight];
    private readonly int[] _stretches = FindStretches(analysis.Supernodes);

    /// <summary>Overwrites right-hand sides that are laid end to end.</summary>
    public void Solve(Span<double> x)
    {
        nint n = analysis.Order;
        fixed (double* sides = x, y = _permuted)
        fixed (int* permutation = analysis.Permutation)
        {
            for (nint start = 0; start < x.Length; start += GroupSize * n)
            {
                var length = (nint)Math.Min((long)GroupSize * n, x.Length - (long)start);
                for (nint offset = 0; offset < length; offset += n)
                {
                    double* from = sides + start + offset, to = y + offset;
                    for (nint k = 0; k < n; k++)
                        to[k] = from[permutation[k]];
                }

                SolvePermuted(y, y + length);
                for (nint offset = 0; offset < length; offset += n)
                {
                    double* from = y + offset, to = sides + start + offset;
                    for (nint k = 0; k < n; k++)
                        to[permutation[k]] = from[k];
                }
            }
        }
    }

    private static bool IsDense(Supernode* node) => node->Width >= MinDenseWidth && node->Width * node->Height >= MinDenseEntries;

    /// <summary>Whether the supernode is one long column over consecutive rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsLongRun(Supernode* node, int* rows) =>
        node->Height > MinRun && node->Width == 1 && rows[node->Height - 1] - rows[1] == node->Height - 2;

    /// <summary>The first supernode of each stretch, and the end of the last.</summary>
    private static int[] FindStretches(Supernode[] supernodes)
    {
        var starts = new List<int>();
        for (var s = 0; s < supernodes.Length; s++)
        {
            if (s == 0 || supernodes[s].Offset / StretchEntries != supernodes[s - 1].Offset / StretchEntries)
                starts.Add(s);
        }

        starts.Add(supernodes.Length);
        return starts.ToArray();
    }

    private void SolvePermuted(double* first, double* end)
    {
        fixed (double* d = pivots, l = panels)
        fixed (int* rows = analysis.Rows)
        fixed (Supernode* supernodes = analysis.Supernodes)
        {
            for (var k = 1; k < _stretches.Length; k++)
            {
                for (var y = first; y < end; y += analysis.Order)
                    Forward(supernodes + _stretches[k - 1], supernodes + _stretches[k], rows, l, y);
            }

            for (var k = _stretches.Length - 1; k > 0; k--)
            {
                for (var y = first; y < end; y += analysis.Order)
                    Backward(supernodes + _stretches[k - 1], supernodes + _stretches[k], rows, l, d, y);
            }
        }
    }

    /// <summary>A stretch of y ← L⁻¹y.</summary>
    private void Forward(Supernode* first, Supernode* end, int* allRows, double* l, double* y)
    {
        for (var node = first; node < end; node++)
        {
            var rows = allRows + node->RowStart;
            var column = l + node->Offset;
            if (IsLongRun(node, rows))
                SimdKernels.Widest.AddScaled(node->Height - 1, -y[*rows], column + 1, y + rows[1]);
            else if (node->Width == 1)
                Eliminate(0, node->Height, rows, column, y);
            else if (IsDense(node))
                ForwardDense(node, rows, column, y);
            else
                ForwardNarrow(node, rows, column, y);
        }
    }

    /// <summary>A stretch of y ← L⁻ᵀD⁻¹y.</summary>
    private void Backward(Supernode* first, Supernode* end, int* allRows, double* l, double* d, double* y)
    {
        for (var node = end - 1; node >= first; node--)
        {
            var rows = allRows + node->RowStart;
            var column = l + node->Offset;
            if (IsLongRun(node, rows))
                y[*rows] = y[*rows] / d[*rows] - SimdKernels.Widest.Dot(node->Height - 1, column + 1, y + rows[1]);
            else if (node->Width == 1)
                Substitute(0, node->Height, rows, column, d, y);
            else if (IsDense(node))
                BackwardDense(node, rows, column, d, y);
            else
                BackwardNarrow(node, rows, column, d, y);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Eliminate(nint j, nint height, int* rows, double* column, double* y)
    {
        var value = y[rows[j]];
        for (var i = j + 1; i < height; i++)
            y[rows[i]] -= column[i] * value;
    }

    /// <summary>The nearest rows were solved last, so they are used last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Substitute(nint j, nint height, int* rows, double* column, double* d, double* y)
    {
        nint own = rows[j];
        var value = y[own] / d[own];
        for (var i = height - 1; i > j; i--)
            value -= column[i] * y[rows[i]];
        y[own] = value;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void ForwardNarrow(Supernode* node, int* rows, double* panel, double* y)
    {
        for (nint j = 0; j < node->Width; j++)
            Eliminate(j, node->Height, rows, panel + j * node->Height, y);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void BackwardNarrow(Supernode* node, int* rows, double* panel, double* d, double* y)
    {
        for (nint j = node->Width - 1; j >= 0; j--)
            Substitute(j, node->Height, rows, panel + j * node->Height, d, y);
    }

    private void ForwardDense(Supernode* node, int* rows, double* panel, double* y)
    {
        fixed (double* gathered = _gathered)
        {
            for (nint i = 0; i < node->Height; i++)
                gathered[i] = y[rows[i]];
            Triangular.SubstituteForward(node->Height, node->Width, panel, node->Height, unitDiagonal: true, gathered, SimdKernels.Widest);
            for (nint i = 0; i < node->Height; i++)
                y[rows[i]] = gathered[i];
        }
    }

    private void BackwardDense(Supernode* node, int* rows, double* panel, double* d, double* y)
    {
        fixed (double* gathered = _gathered)
        {
            for (nint j = 0; j < node->Width; j++)
                gathered[j] = y[rows[j]] / d[rows[j]];
            for (nint i = node->Width; i < node->Height; i++)
                gathered[i] = y[rows[i]];
            Triangular.SubstituteBackward(node->Height, node->Width, panel, node->Height, unitDiagonal: true, gathered, SimdKernels.Widest);
            for (nint j = 0; j < node->Width; j++)
                y[rows[j]] = gathered[j];
        }
    }
}
