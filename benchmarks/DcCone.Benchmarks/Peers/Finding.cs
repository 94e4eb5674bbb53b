namespace DcCone.Benchmarks.Peers;

/// <summary>One line of the comparison's summary.</summary>
/// <param name="Work">What was measured.</param>
/// <param name="Target">The aim.</param>
/// <param name="Measured">The figure.</param>
/// <param name="IsMet">Null if the run cannot tell.</param>
internal sealed record Finding(string Work, string Target, FormattableString Measured, bool? IsMet)
{
    public override string ToString() =>
        MarkdownTable.Row(Work, Target, FormattableString.Invariant(Measured), IsMet switch { true => "yes", false => "no", null => "unknown" });
}
