namespace DcCone.Benchmarks.Peers;

/// <summary>The lines of a Markdown table.</summary>
internal static class MarkdownTable
{
    public static string Header(params IEnumerable<string> names) => $"\n{Row(names)}\n|{string.Concat(names.Select(_ => "---|"))}";

    public static string Row(params IEnumerable<string> cells) => $"| {string.Join(" | ", cells)} |";
}
