namespace DcCone.Numerics;

/// <summary>Solves with a supernodal LDLᵀ factor.</summary>
internal sealed unsafe class SupernodalSubstitution(SparseAnalysis analysis, double[] panels, double[] pivots)
{
    /// <summary>Right-hand sides that share one pass over the factor.</summary>
    public const int GroupSize = 3;

    /// <summary>A narrower or smaller panel is applied entry by entry, without gathering its rows for the dense kernels.</summary>
    private const int MinDenseWidth = 4;
    private const int MinDenseEntries = 100;

    private readonly double[] _permuted = new double[checked(GroupSize * analysis.Order)];
    private readonly double[] _gathered = new double[analysis.MaxHeight];

    /// <summary>Overwrites right-hand sides that are laid end to end.</summary>
    public void Solve(Span<double> x)
    {
        var n = analysis.Order;
        fixed (double* sides = x, y = _permuted, d = pivots, l = panels)
        fixed (int* permutation = analysis.Permutation, rows = analysis.Rows)
        fixed (Supernode* supernodes = analysis.Supernodes)
        {
            for (nint start = 0; start < x.Length; start += GroupSize * n)
            {
                var length = (int)Math.Min(GroupSize * n, x.Length - start);
                for (var offset = 0; offset < length; offset += n)
                {
                    double* from = sides + start + offset, to = y + offset;
                    for (nint k = 0; k < n; k++)
                        to[k] = from[permutation[k]];
                }

                Forward(supernodes, rows, l, y, y + length);
                Backward(supernodes, rows, l, d, y, y + length);
                for (var offset = 0; offset < length; offset += n)
                {
                    double* from = y + offset, to = sides + start + offset;
                    for (nint k = 0; k < n; k++)
                        to[permutation[k]] = from[k];
                }
            }
        }
    }

    private static bool IsDense(Supernode* node) => node->Width >= MinDenseWidth && node->Width * node->Height >= MinDenseEntries;

    /// <summary>y ← L⁻¹y for each right-hand side between the two pointers.</summary>
    private void Forward(Supernode* supernodes, int* allRows, double* l, double* first, double* end)
    {
        nint n = analysis.Order;
        var last = supernodes + analysis.Supernodes.Length;
        for (var node = supernodes; node < last; node++)
        {
            var rows = allRows + node->RowStart;
            nint height = node->Height;
            for (var y = first; y < end; y += n)
            {
                var column = l + node->Offset;
                if (IsDense(node))
                {
                    ForwardDense(node, rows, column, y);
                    continue;
                }

                for (nint j = 0; j < node->Width; j++, column += height)
                {
                    var value = y[node->FirstColumn + j];
                    for (var i = j + 1; i < height; i++)
                        y[rows[i]] -= column[i] * value;
                }
            }
        }
    }

    /// <summary>y ← L⁻ᵀD⁻¹y.</summary>
    private void Backward(Supernode* supernodes, int* allRows, double* l, double* d, double* first, double* end)
    {
        nint n = analysis.Order;
        for (var node = supernodes + analysis.Supernodes.Length - 1; node >= supernodes; node--)
        {
            var rows = allRows + node->RowStart;
            nint height = node->Height;
            for (var y = first; y < end; y += n)
            {
                if (IsDense(node))
                {
                    BackwardDense(node, rows, l + node->Offset, d, y);
                    continue;
                }

                for (nint j = node->Width - 1; j >= 0; j--)
                {
                    // The nearest rows were solved last, so they are used last.
                    var column = l + node->Offset + j * height;
                    var value = y[node->FirstColumn + j] / d[node->FirstColumn + j];
                    for (var i = height - 1; i > j; i--)
                        value -= column[i] * y[rows[i]];
                    y[node->FirstColumn + j] = value;
                }
            }
        }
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
