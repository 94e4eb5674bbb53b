using System.Runtime.CompilerServices;

namespace DcCone.Numerics;

/// <summary>A pinned matrix inside the kernels, with a step for each index so that transposing it costs nothing.</summary>
internal readonly unsafe struct Strided(double* origin, nint rowStep, nint columnStep)
{
    public readonly double* Origin = origin;
    public readonly nint RowStep = rowStep;
    public readonly nint ColumnStep = columnStep;

    public Strided Transposed => new(Origin, ColumnStep, RowStep);

    public ref double this[int row, int column] => ref Origin[row * RowStep + column * ColumnStep];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Strided Of(double* origin, nint stride, Op op = Op.None) =>
        op == Op.None ? new Strided(origin, 1, stride) : new Strided(origin, stride, 1);

    /// <summary>The part that starts at the given entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Strided At(int row, int column) => new(Origin + row * RowStep + column * ColumnStep, RowStep, ColumnStep);
}
