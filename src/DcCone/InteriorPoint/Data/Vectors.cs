using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DcCone.Numerics;

namespace DcCone.InteriorPoint;

/// <summary>Entrywise operations. The result sets the length, and may be one of the inputs.</summary>
/// <remarks>ReadyToRun code leaves out methods with vector types, so these are optimised from their first call.</remarks>
internal static class Vectors
{
    private const int Width = 4;

    /// <summary>From this length on, a call of the widest kernel costs less than it saves.</summary>
    private const int LongVector = 12;

    /// <summary>result ← a·x + b·y.</summary>
    public static void Combine(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> result)
    {
        if (result.Length >= LongVector)
        {
            Dense.Combine(a, x[..result.Length], b, y[..result.Length], result);
            return;
        }

        for (var i = 0; i < result.Length; i++)
        {
            result[i] = a * x[i] + b * y[i];
        }
    }

    /// <summary>result ← a·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(double a, ReadOnlySpan<double> x, Span<double> result)
    {
        ref var source = ref MemoryMarshal.GetReference(x[..result.Length]);
        ref var target = ref MemoryMarshal.GetReference(result);
        var i = 0;
        for (; Vector256.IsHardwareAccelerated && i <= result.Length - Width; i += Width)
        {
            (a * Vector256.LoadUnsafe(ref source, (nuint)i)).StoreUnsafe(ref target, (nuint)i);
        }

        for (; i < result.Length; i++)
        {
            result[i] = a * x[i];
        }
    }

    /// <summary>result ← x∘y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
    {
        ref var first = ref MemoryMarshal.GetReference(x[..result.Length]);
        ref var second = ref MemoryMarshal.GetReference(y[..result.Length]);
        ref var target = ref MemoryMarshal.GetReference(result);
        var i = 0;
        for (; Vector256.IsHardwareAccelerated && i <= result.Length - Width; i += Width)
        {
            (Vector256.LoadUnsafe(ref first, (nuint)i) * Vector256.LoadUnsafe(ref second, (nuint)i)).StoreUnsafe(ref target, (nuint)i);
        }

        for (; i < result.Length; i++)
        {
            result[i] = x[i] * y[i];
        }
    }

    /// <summary>‖x‖∞ of a finite vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Largest(ReadOnlySpan<double> x)
    {
        ref var source = ref MemoryMarshal.GetReference(x);
        var (lanes, i) = (Vector256<double>.Zero, 0);
        for (; Vector256.IsHardwareAccelerated && i <= x.Length - Width; i += Width)
        {
            lanes = Vector256.MaxNative(lanes, Vector256.Abs(Vector256.LoadUnsafe(ref source, (nuint)i)));
        }

        var largest = Math.Max(Math.Max(lanes[0], lanes[1]), Math.Max(lanes[2], lanes[3]));
        for (; i < x.Length; i++)
        {
            largest = double.MaxNative(largest, Math.Abs(x[i]));
        }

        return largest;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dense.Dot(x, x));

    /// <summary>Whether every entry is +0, as a cleared vector's are.</summary>
    public static bool IsCleared(ReadOnlySpan<double> x) => !MemoryMarshal.AsBytes(x).ContainsAnyExcept((byte)0);
}
