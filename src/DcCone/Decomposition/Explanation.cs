using System.Text;

namespace DcCone.Decomposition;

/// <summary>Prints the decomposition that was chosen, term by term.</summary>
internal static class Explanation
{
    private const int MostLinesShown = 12;

    public static string Of(ConvexModel model, Expression objective)
    {
        var text = new StringBuilder();
        var sense = model.Problem.Sense > 0 ? "Minimize" : "Maximize";
        Append(text, $"{sense} {objective}", model.ObjectiveOrigin.IsExact ? "convex" : "nonconvex", [model.ObjectiveOrigin]);
        foreach (var group in model.Problem.Pieces.Index().GroupBy(piece => piece.Item.Constraint))
        {
            var halves = group.Where(piece => piece.Item.Partner is not null).ToList();
            var verdict = group.All(piece => model.IsConvexPiece(piece.Index)) ? "convex"
                : halves.Exists(piece => piece.Item.FollowsFromTrace) ? "nonconvex, as two semidefinite constraints"
                : halves.Count > 0 ? "nonconvex, as two inequalities an entry"
                : "nonconvex";
            Append(text, group.Key.Label, verdict, group.Select(piece => model.PieceBlocks[piece.Index]!.Origin));
        }

        return text.ToString();
    }

    private static void Append(StringBuilder text, string title, string verdict, IEnumerable<Derivation> origins)
    {
        text.Append(title).Append(": ").AppendLine(verdict);
        var notes = Derivation.NotesOf(origins).ToList();
        foreach (var (term, treatment) in notes.Take(MostLinesShown))
        {
            text.Append("  ").Append(term).Append(": ").AppendLine(treatment switch
            {
                Treatment.Kept => "kept as it is (part of g)",
                Treatment.Tangent => "replaced by its tangent (part of h)",
                Treatment.QuadraticSplit => "an indefinite quadratic, split into squares that are kept (g) and squares that are linearised (h)",
                Treatment.ProductSplit => "a product l·r, split as (al + r/a)²/4 (g) less (al − r/a)²/4 (h)",
                _ => "bounded curvature: its tangent plus half the squared step",
            });
        }

        if (notes.Count > MostLinesShown)
        {
            text.Append("  and ").Append(notes.Count - MostLinesShown).AppendLine(" more terms");
        }
    }
}
