using MathNet.Numerics.LinearAlgebra;

namespace DcCone;

/// <summary>
/// Calls a user's map on copies of the arguments and checks the shape of what comes back. A wrong shape throws, and the map's own
/// exception passes through. Each method returns false when a result is not finite: the caller then reports the map's name.
/// </summary>
internal static class CheckedMap
{
    // The cube root of machine precision balances truncation against rounding in a central difference.
    private const double DifferenceStep = 6e-6;

    public static Vector<double> Unit(int length, int index)
    {
        var unit = Vector<double>.Build.Dense(length);
        unit[index] = 1;
        return unit;
    }

    public static bool TryValue(this ConeMap map, ReadOnlySpan<double> x, Span<double> value) =>
        Read(map, nameof(map.Value), map.Value(Copy(x)), value);

    public static bool TryAdjoint(this ConeMap map, ReadOnlySpan<double> x, ReadOnlySpan<double> dual, Span<double> gradient) =>
        Read(map, nameof(map.Adjoint), map.Adjoint(Copy(x), Copy(dual)), gradient);

    /// <summary>Writes the Jacobian column by column: one row per coordinate of the cone, one column per input.</summary>
    public static bool TryJacobian(this ConeMap map, ReadOnlySpan<double> x, Span<double> jacobian)
    {
        var (rows, finite) = (map.Cone.Dimension, true);
        if (rows == 1)
        {
            return map.TryAdjoint(x, [1], jacobian[..x.Length]);
        }

        for (var j = 0; j < x.Length && finite; j++)
        {
            finite = Read(map, nameof(map.Derivative), map.Derivative(Copy(x), Unit(x.Length, j)), jacobian.Slice(j * rows, rows));
        }

        return finite;
    }

    /// <summary>Writes the symmetric Hessian of ⟨dual, F(x)⟩, whole.</summary>
    public static bool TryHessian(this ConeMap map, ReadOnlySpan<double> x, ReadOnlySpan<double> dual, Span<double> hessian)
    {
        var n = x.Length;
        var given = map.Hessian(Copy(x), Copy(dual)) ?? DifferenceHessian(map, x, dual);
        if (given.RowCount != n || given.ColumnCount != n)
        {
            throw new InvalidOperationException(
                $"Map '{map.Name}': Hessian returned a {given.RowCount}×{given.ColumnCount} matrix; it must be {n}×{n}.");
        }

        var finite = true;
        for (var j = 0; j < n; j++)
        {
            for (var i = 0; i < n; i++)
            {
                hessian[i + (j * n)] = (given.At(i, j) + given.At(j, i)) / 2;
                finite &= double.IsFinite(hessian[i + (j * n)]);
            }
        }

        return finite;
    }

    private static Matrix<double> DifferenceHessian(ConeMap map, ReadOnlySpan<double> x, ReadOnlySpan<double> dual)
    {
        var n = x.Length;
        var (moved, ahead, behind, hessian) = (x.ToArray(), new double[n], new double[n], Matrix<double>.Build.Dense(n, n));
        for (var j = 0; j < n; j++)
        {
            var step = DifferenceStep * Math.Max(1, Math.Abs(x[j]));
            moved[j] = x[j] + step;
            map.TryAdjoint(moved, dual, ahead);
            moved[j] = x[j] - step;
            map.TryAdjoint(moved, dual, behind);
            moved[j] = x[j];
            for (var i = 0; i < n; i++)
            {
                hessian.At(i, j, (ahead[i] - behind[i]) / (2 * step));
            }
        }

        return hessian;
    }

    private static Vector<double> Copy(ReadOnlySpan<double> values) => Vector<double>.Build.Dense(values.ToArray());

    private static bool Read(ConeMap map, string method, Vector<double>? result, Span<double> target)
    {
        if (result?.Count != target.Length)
        {
            var found = result is null ? "null" : $"{result.Count} entries";
            throw new InvalidOperationException($"Map '{map.Name}': {method} returned {found}; it must return {target.Length} entries.");
        }

        var finite = true;
        for (var k = 0; k < target.Length; k++)
        {
            target[k] = result.At(k);
            finite &= double.IsFinite(target[k]);
        }

        return finite;
    }
}
