using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace DcCone.Numerics;

/// <summary>The vector operations of one width, which the kernels are written against.</summary>
/// <remarks>Every width is correct on every processor; one that the processor lacks is merely slow.</remarks>
internal unsafe interface ILanes<TVector>
    where TVector : unmanaged
{
    static abstract int Count { get; }

    /// <summary>Whether there are 32 vector registers, enough for a product tile of eight columns instead of four.</summary>
    static abstract bool HasWideTile { get; }

    static abstract TVector Broadcast(double value);

    static abstract TVector Add(TVector a, TVector b);

    static abstract TVector Multiply(TVector a, TVector b);

    static abstract TVector Divide(TVector a, TVector b);

    /// <summary>a·b + c, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    static abstract double Sum(TVector a);

    /// <summary>Selects the lanes from <paramref name="start"/> up to <paramref name="end"/>; either may lie outside the vector.</summary>
    static abstract TVector Mask(nint start, nint end);

    /// <summary>Reads only the selected lanes; the others are zero.</summary>
    static abstract TVector Load(double* source, TVector mask);

    static abstract void Store(double* destination, TVector mask, TVector value);
}

/// <summary>Eight lanes: AVX-512.</summary>
internal readonly unsafe struct Lanes512 : ILanes<Vector512<double>>
{
    public static int Count => 8;

    public static bool HasWideTile => true;

    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => a + b;

    public static Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => a * b;

    public static Vector512<double> Divide(Vector512<double> a, Vector512<double> b) => a / b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector512<double> a) => Lanes256.Sum(a.GetLower() + a.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Mask(nint start, nint end) =>
        (Vector512.GreaterThanOrEqual(Vector512<long>.Indices, Vector512.Create((long)start))
            & Vector512.LessThan(Vector512<long>.Indices, Vector512.Create((long)end))).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(double* source, Vector512<double> mask) => Avx512F.IsSupported
        ? Avx512F.MaskLoad(source, mask, Vector512<double>.Zero)
        : Vector512.Create(Lanes256.Load(source, mask.GetLower()), Lanes256.Load(source + 4, mask.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Vector512<double> mask, Vector512<double> value)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.MaskStore(destination, mask, value);
            return;
        }

        Lanes256.Store(destination, mask.GetLower(), value.GetLower());
        Lanes256.Store(destination + 4, mask.GetUpper(), value.GetUpper());
    }
}

/// <summary>Four lanes: AVX2.</summary>
internal readonly unsafe struct Lanes256 : ILanes<Vector256<double>>
{
    public static int Count => 4;

    public static bool HasWideTile => false;

    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => a + b;

    public static Vector256<double> Multiply(Vector256<double> a, Vector256<double> b) => a * b;

    public static Vector256<double> Divide(Vector256<double> a, Vector256<double> b) => a / b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sum(Vector256<double> a) => Vector128.Sum(a.GetLower() + a.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Mask(nint start, nint end) =>
        (Vector256.GreaterThanOrEqual(Vector256<long>.Indices, Vector256.Create((long)start))
            & Vector256.LessThan(Vector256<long>.Indices, Vector256.Create((long)end))).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(double* source, Vector256<double> mask) => Avx.IsSupported
        ? Avx.MaskLoad(source, mask)
        : Vector256.Create(Lanes128.Load(source, mask.GetLower()), Lanes128.Load(source + 2, mask.GetUpper()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Vector256<double> mask, Vector256<double> value)
    {
        if (Avx.IsSupported)
        {
            Avx.MaskStore(destination, mask, value);
            return;
        }

        Lanes128.Store(destination, mask.GetLower(), value.GetLower());
        Lanes128.Store(destination + 2, mask.GetUpper(), value.GetUpper());
    }
}

/// <summary>Two lanes: SSE2 and Arm.</summary>
internal readonly unsafe struct Lanes128 : ILanes<Vector128<double>>
{
    public static int Count => 2;

    public static bool HasWideTile => false;

    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static Vector128<double> Add(Vector128<double> a, Vector128<double> b) => a + b;

    public static Vector128<double> Multiply(Vector128<double> a, Vector128<double> b) => a * b;

    public static Vector128<double> Divide(Vector128<double> a, Vector128<double> b) => a / b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.MultiplyAddEstimate(a, b, c);

    public static double Sum(Vector128<double> a) => Vector128.Sum(a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Mask(nint start, nint end) =>
        (Vector128.GreaterThanOrEqual(Vector128<long>.Indices, Vector128.Create((long)start))
            & Vector128.LessThan(Vector128<long>.Indices, Vector128.Create((long)end))).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<double> Load(double* source, Vector128<double> mask) =>
        Vector128.Create(mask.AsInt64().ToScalar() != 0 ? source[0] : 0, mask.AsInt64().GetElement(1) != 0 ? source[1] : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* destination, Vector128<double> mask, Vector128<double> value)
    {
        if (mask.AsInt64().ToScalar() != 0)
            destination[0] = value.ToScalar();
        if (mask.AsInt64().GetElement(1) != 0)
            destination[1] = value.GetElement(1);
    }
}
