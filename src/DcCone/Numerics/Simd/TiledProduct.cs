using System.Runtime.CompilerServices;

namespace DcCone.Numerics;

/// <summary>C ← αAB + βC as the register tiles see it. A and B are either packed into panels or read where they lie.</summary>
internal unsafe struct TiledProduct
{
    /// <summary>The <see cref="Diagonal"/> that lets every entry be written.</summary>
    public const int Everything = int.MinValue / 2;

    public int Rows;
    public int Columns;
    public int Depth;

    /// <summary>Entry (i, j) of C is touched only if i − j is at least this.</summary>
    public int Diagonal;

    public double Alpha;

    /// <summary>When zero, C is not read.</summary>
    public double Beta;

    /// <summary>Within a tile the columns of A are contiguous.</summary>
    public double* A;
    public nint AColumnStep;
    public nint ATileStep;

    public double* B;
    public nint BRowStep;
    public nint BColumnStep;
    public nint BTileStep;

    public double* C;
    public nint CStride;

    /// <summary>A product of unpacked operands, with the columns and the depth still to be set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TiledProduct(int rows, double alpha, in Strided a, in Strided b, double beta, in Strided c, SimdKernels kernels)
    {
        Rows = rows;
        Diagonal = Everything;
        Alpha = alpha;
        Beta = beta;
        A = a.Origin;
        AColumnStep = a.ColumnStep;
        ATileStep = kernels.TileRows;
        B = b.Origin;
        BRowStep = b.RowStep;
        BColumnStep = b.ColumnStep;
        BTileStep = kernels.TileColumns * b.ColumnStep;
        C = c.Origin;
        CStride = c.ColumnStep;
    }
}
