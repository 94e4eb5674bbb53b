using System.Runtime.CompilerServices;

namespace DcCone.Numerics;

/// <summary>The pinned arrays and the settings of one sparse factorisation.</summary>
internal unsafe struct FactorState
{
    public Supernode* Supernodes;
    public SupernodeUpdate* Updates;
    public int* Rows;
    public double* Panels;
    public double* Pivots;
    public sbyte* Signs;
    public PivotRule Rule;
    public CancellationToken Cancellation;
}

/// <summary>One thread's share of a left-looking factorisation: a supernode collects the updates of earlier ones and is factored.</summary>
/// <remarks>Each entry takes its updates in a fixed order and by a fixed method, whichever thread computes it.</remarks>
internal sealed unsafe class SupernodeWorker(SparseAnalysis analysis)
{
    /// <summary>An update with fewer multiplications than this is not worth a call of the dense kernels.</summary>
    private const int SmallUpdate = 150;

    /// <summary>Nor is a panel with at most this many entries.</summary>
    private const int SmallPanel = 32;

    /// <summary>Rows of an update that are computed at once before they are scattered.</summary>
    private const int RowBlock = Supernode.MaxWidth;

    /// <summary>The place of each row in the current supernode.</summary>
    private readonly int[] _places = new int[analysis.Order];

    /// <summary>Those places for the rows of the current update.</summary>
    private readonly int[] _targets = new int[analysis.MaxHeight];
    private readonly double[] _block = new double[analysis.MaxWidth * Math.Min(analysis.MaxHeight, RowBlock)];
    private int _replaced;

    /// <summary>The number of pivots replaced since the last call.</summary>
    public int TakeReplaced()
    {
        var replaced = _replaced;
        _replaced = 0;
        return replaced;
    }

    /// <summary>Updates and factors a range of supernodes. False if a pivot is unusable or on cancellation.</summary>
    public bool FactorRange(in FactorState state, int start, int end)
    {
        fixed (int* places = _places, targets = _targets)
        {
            for (var node = state.Supernodes + start; node < state.Supernodes + end; node++)
            {
                if (node->UpdateCount > 0)
                    Collect(state, node, 0, int.MaxValue, places, targets);
                if (!FactorPanel(state, node, 1) || state.Cancellation.IsCancellationRequested)
                    return false;
            }
        }

        return true;
    }

    /// <summary>Applies a supernode's updates to its rows from <paramref name="firstRow"/> up to <paramref name="endRow"/> only.</summary>
    public void CollectRows(in FactorState state, Supernode* node, int firstRow, int endRow)
    {
        fixed (int* places = _places, targets = _targets)
            Collect(state, node, firstRow, endRow, places, targets);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool FactorPanel(in FactorState state, Supernode* node, int threads)
    {
        nint height = node->Height, width = node->Width;
        if (width > 1 && height * width > SmallPanel)
            return FactorLargePanel(state, node, threads);

        var column = state.Panels + node->Offset;
        for (nint j = 0; j < width; j++, column += height)
        {
            var pivot = state.Pivots[node->FirstColumn + j] = state.Rule.Apply(column[j], state.Signs[node->FirstColumn + j], ref _replaced);
            if (!double.IsFinite(pivot) || pivot == 0)
                return false;

            var inverse = 1 / pivot;
            var later = column + height;
            for (var k = j + 1; k < width; k++, later += height)
            {
                var multiplier = column[k] * inverse;
                for (var i = k; i < height; i++)
                    later[i] -= column[i] * multiplier;
            }

            for (var i = j + 1; i < height; i++)
                column[i] *= inverse;
        }

        return true;
    }

    private bool FactorLargePanel(in FactorState state, Supernode* node, int threads)
    {
        var panel = new PanelFactorization(node->Height, Strided.Of(state.Panels + node->Offset, node->Height), threads)
        {
            Pivots = state.Pivots + node->FirstColumn,
            Signs = state.Signs + node->FirstColumn,
            Rule = state.Rule,
            Cancellation = state.Cancellation,
        };
        var succeeded = panel.Factor(0, node->Width);
        _replaced += panel.Replaced;
        return succeeded;
    }

    private void Collect(in FactorState state, Supernode* node, int firstRow, int endRow, int* places, int* targets)
    {
        var ownRows = state.Rows + node->RowStart;
        for (var i = 0; i < node->Height; i++)
            places[ownRows[i]] = i;

        var panel = state.Panels + node->Offset;
        var update = state.Updates + node->UpdateStart;
        for (var last = update + node->UpdateCount; update < last; update++)
        {
            var source = state.Supernodes + update->Source;
            var rows = state.Rows + source->RowStart + update->Start;
            var length = source->Height - update->Start;
            var first = firstRow == 0 ? 0 : Math.Max(0, analysis.CountRowsBefore(*source, firstRow) - update->Start);
            var end = endRow == int.MaxValue ? length : analysis.CountRowsBefore(*source, endRow) - update->Start;
            if (source->Width > 1 && (long)length * update->Count * source->Width >= SmallUpdate)
            {
                for (var i = 0; i < length; i++)
                    targets[i] = places[rows[i]];
                if (state.Cancellation.IsCancellationRequested)
                    return;
                SubtractProduct(state, node, update, first, end, targets);
                continue;
            }

            var l = state.Panels + source->Offset + update->Start;
            for (var k = 0; k < source->Width; k++, l += source->Height)
            {
                var pivot = state.Pivots[source->FirstColumn + k];
                for (nint j = 0; j < update->Count; j++)
                {
                    var column = panel + (nint)(rows[j] - node->FirstColumn) * node->Height;
                    var multiplier = l[j] * pivot;
                    for (var i = j > first ? j : first; i < end; i++)
                        column[places[rows[i]]] -= l[i] * multiplier;
                }
            }
        }
    }

    /// <summary>Subtracts some rows of L·D·Lᵀ: in place if their targets are consecutive, otherwise through a dense block.</summary>
    private void SubtractProduct(in FactorState state, Supernode* node, SupernodeUpdate* update, int first, int end, int* targets)
    {
        var source = state.Supernodes + update->Source;
        var length = source->Height - update->Start;
        var l = Strided.Of(state.Panels + source->Offset + update->Start, source->Height);
        var panel = Strided.Of(state.Panels + node->Offset, node->Height);
        var inPlace = targets[length - 1] - targets[0] == length - 1;
        fixed (double* block = _block)
        {
            for (int top = first, rows; top < end; top += rows)
            {
                rows = inPlace ? end - top : Math.Min(RowBlock, end - top);
                var columns = Math.Min(update->Count, top + rows);
                var result = inPlace ? panel.At(targets[top], targets[0]) : Strided.Of(block, rows);
                var product = new Product(rows, columns, source->Width, -1, l.At(top, 0), l.Transposed, inPlace ? 1 : 0, result)
                {
                    Diagonal = -top,
                    Scale = state.Pivots + source->FirstColumn,
                };
                product.RunSerially(SimdKernels.Widest);
                for (var j = 0; j < columns && !inPlace; j++)
                {
                    double* from = block + j * rows - top, to = panel.At(0, targets[j]).Origin;
                    for (nint i = Math.Max(top, j); i < top + rows; i++)
                        to[targets[i]] += from[i];
                }
            }
        }
    }
}
