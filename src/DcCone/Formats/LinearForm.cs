using DcCone.Cones;
using DcCone.Conic;

namespace DcCone.Formats;

/// <summary>Restates a problem with what both formats have: a linear objective, affine rows and finite numbers.</summary>
internal static class LinearForm
{
    /// <summary>
    /// The most squares under one cone. One cone for all would be a huge block in SDPA's format, and one for each would double the
    /// number of variables; a solver's time is cubic in both.
    /// </summary>
    public const int SquaresPerCone = 16;

    /// <summary>The equivalent problem. Its first variables are the given ones, and it has no factor that constrains nothing.</summary>
    public static ConicProblem Of(ConicProblem problem)
    {
        if (problem.SmoothTerms.FirstOrDefault(term => term.Map is not null) is { } smooth)
        {
            throw new NotSupportedException(
                $"Factor {smooth.Factor} holds the map '{smooth.Map!.Name}', which is code; a file holds only affine rows in cones. "
                + "State the constraint with cones or Gram terms to export it.");
        }

        var lifted = GramLift.Lift(problem);
        var (builder, slack) = (new ProblemBuilder(lifted.Cost), AffineRow.SlackOf(lifted));
        for (var k = 0; k < lifted.Cone.Factors.Count; k++)
        {
            var cone = lifted.Cone.Factors[k];
            var rows = Array.FindAll(slack.AsSpan(lifted.Cone.OffsetOf(k), cone.Dimension).ToArray(), row => double.IsFinite(row.Constant));
            if (rows.Length > 0 && cone.Dual is not ZeroCone)
            {
                builder.Add(cone is NonnegativeCone or LorentzCone { Dimension: 1 } ? Cone.Nonnegative(rows.Length) : cone, rows);
            }
        }

        // t ≥ ½ Σ (lₖᵀx)² is the rotated cone (t, 1, l₁ᵀx, …).
        foreach (var group in SquareRoot.Of(lifted.Quadratic).Chunk(SquaresPerCone))
        {
            var forms = group.Select(form => new AffineRow(0, form.Variables, form.Weights));
            builder.Add(Cone.RotatedLorentz(group.Length + 2), [builder.AddVariable(1), AffineRow.Fixed(1), .. forms]);
        }

        return builder.Build(lifted.Constant);
    }
}
