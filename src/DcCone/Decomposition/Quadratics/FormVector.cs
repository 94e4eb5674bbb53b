using DcCone.Modeling;

namespace DcCone.Decomposition;

/// <summary>A sparse vector of forms, in ascending positions. A scalar is a vector with position 0 alone.</summary>
internal sealed class FormVector((int Position, Form Form)[] entries)
{
    public (int Position, Form Form)[] Entries { get; } = entries;

    public int TermCount { get; } = entries.Sum(entry => entry.Form.Terms.Length);

    public static FormVector Scalar(Form form) => new([(0, form)]);

    /// <summary>Adds up weighted forms, position by position.</summary>
    public static FormVector Sum(IEnumerable<(int Position, Form Form, double Weight)> parts)
    {
        var (sorted, entries, sum) = (parts.ToList(), new List<(int, Form)>(), new FormBuilder());
        sorted.Sort((a, b) => a.Position.CompareTo(b.Position));
        for (var k = 0; k < sorted.Count; k++)
        {
            sum.Add(sorted[k].Form, sorted[k].Weight);
            if ((k + 1 == sorted.Count || sorted[k + 1].Position != sorted[k].Position) && sum.Build() is { Terms.Length: > 0 } form)
            {
                entries.Add((sorted[k].Position, form));
            }
        }

        return new([.. entries]);
    }

    public static FormVector Sum(IEnumerable<(FormVector Vector, double Weight)> parts) =>
        Sum(parts.SelectMany(part => part.Vector.Entries.Select(entry => (entry.Position, entry.Form, part.Weight))));

    public FormVector Select(Func<Form, Form> map) => new(Array.ConvertAll(Entries, entry => (entry.Position, map(entry.Form))));

    public bool SameAs(FormVector other) => Entries.Length == other.Entries.Length
        && Entries.Zip(other.Entries).All(pair => pair.First.Position == pair.Second.Position && pair.First.Form.SameAs(pair.Second.Form));
}
