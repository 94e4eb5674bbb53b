using System.Runtime.CompilerServices;

namespace DcCone.Numerics;

/// <summary>The pinned arrays and the settings of one sparse factorisation.</summary>
internal unsafe struct FactorState
{
    /// <summary>Up to this size, four stores that may coincide clear a panel without a call.</summary>
    private const int TinyPanel = 4;

    /// <summary>From this width on, it pays to leave the unused upper triangle uncleared.</summary>
    private const int WidePanel = 64;

    public Supernode* Supernodes;
    public SupernodeUpdate* Updates;
    public int* Rows;
    public double* Values;
    public int* Singles;
    public int* SingleStarts;
    public int* Runs;
    public int* RunStarts;
    public double* Panels;
    public double* Pivots;
    public sbyte* Signs;
    public PivotRule Rule;
    public CancellationToken Cancellation;

    /// <summary>Fills a supernode's panel with its entries of the matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Load(nint supernode)
    {
        var node = Supernodes + supernode;
        var panel = Panels + node->Offset;
        var size = node->Height * node->Width;
        if (size <= TinyPanel)
            panel[0] = panel[(size - 1) >> 1] = panel[size >> 1] = panel[size - 1] = 0;
        else if (node->Width < WidePanel)
            new Span<double>(panel, size).Clear();
        else
            ClearLower(panel, node->Height, node->Width);

        var values = Values;
        for (int* single = Singles + SingleStarts[supernode], end = Singles + SingleStarts[supernode + 1]; single < end; single += 2)
            panel[single[1]] += values[single[0]];
        for (var k = RunStarts[supernode]; k < RunStarts[supernode + 1]; k += 3)
            SimdKernels.Widest.AddScaled(Runs[k + 2], 1, values + Runs[k], panel + Runs[k + 1]);
    }

    private static void ClearLower(double* panel, int height, int width)
    {
        for (var j = 0; j < width; j++, panel += height + 1)
            new Span<double>(panel, height - j).Clear();
    }
}
