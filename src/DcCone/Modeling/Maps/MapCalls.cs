using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Modeling;

/// <summary>Calls a user's map from another map. Shapes are checked as in <see cref="CheckedMap"/>, and a NaN is passed on.</summary>
internal static class MapCalls
{
    public static Vector<double> ValueAt(this ConeMap map, Vector<double> x)
    {
        var value = new double[map.Cone.Dimension];
        map.TryValue(x.ToArray(), value);
        return Vector<double>.Build.Dense(value);
    }

    public static Vector<double> AdjointAt(this ConeMap map, Vector<double> x, Vector<double> dual)
    {
        var gradient = new double[map.InputDimension];
        map.TryAdjoint(x.ToArray(), dual.ToArray(), gradient);
        return Vector<double>.Build.Dense(gradient);
    }

    public static Vector<double> DerivativeAt(this ConeMap map, Vector<double> x, Vector<double> direction) =>
        map.RequireLength(nameof(map.Derivative), map.Derivative(x.Clone(), direction.Clone()), map.Cone.Dimension);

    /// <summary>The Hessian that the map itself gives, if it gives one.</summary>
    public static Matrix<double>? HessianAt(this ConeMap map, Vector<double> x, Vector<double> dual) =>
        map.Hessian(x.Clone(), dual.Clone()) is { } hessian ? map.RequireOrder(nameof(map.Hessian), hessian, map.InputDimension) : null;

    public static Vector<double> RequireLength(this ConeMap map, string callback, Vector<double>? result, int length) =>
        result?.Count == length ? result : throw new InvalidOperationException(
            $"Map '{map.Name}': {callback} returned {(result is null ? "null" : $"{result.Count} entries")}; it must return {length} entries.");

    public static Matrix<double> RequireOrder(this ConeMap map, string callback, Matrix<double>? result, int order) =>
        result?.RowCount == order && result.ColumnCount == order ? result : throw new InvalidOperationException(
            $"Map '{map.Name}': {callback} returned {(result is null ? "null" : $"a {result.RowCount}×{result.ColumnCount} matrix")}; "
            + $"it must be {order}×{order}.");
}
