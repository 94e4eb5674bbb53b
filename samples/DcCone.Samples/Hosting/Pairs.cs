namespace DcCone.Samples;

/// <summary>The unordered pairs of a list.</summary>
internal static class Pairs
{
    /// <summary>A value for each pair of items at positions i &lt; j.</summary>
    public static IEnumerable<TResult> Of<T, TResult>(IReadOnlyList<T> items, Func<T, T, TResult> combine) =>
        items.SelectMany((second, j) => items.Take(j).Select(first => combine(first, second)));
}
