using DcCone.Modeling;
using static System.FormattableString;

namespace DcCone.Decomposition;

/// <summary>Decides whether a matrix of forms is symmetric: by its forms where they match, and else by its values at random points.</summary>
internal sealed class SymmetryCheck(LoweredModel model, Assignment? parameters)
{
    private const double Tolerance = 1e-9;

    private Frame[]? samples;

    /// <summary>Throws if a matrix that an atom or a constraint needs to be symmetric is not.</summary>
    public void RequireRules()
    {
        foreach (var (entries, order, describe) in model.SymmetryRules)
        {
            if (FindMismatch(entries, order) is var (i, j, below, above))
            {
                throw new ArgumentException(
                    Invariant($"{describe()} needs a symmetric matrix, but its entries ({i}, {j}) and ({j}, {i}) differ, as in {below:G4} and {above:G4}. ")
                    + "Declare the variable with Variable.Symmetric, or write (M + M.T) / 2.");
            }
        }
    }

    public bool IsSymmetric(Form[] entries, int order) => FindMismatch(entries, order) is null;

    private (int Row, int Column, double Below, double Above)? FindMismatch(Form[] entries, int n)
    {
        for (var j = 0; j < n; j++)
        {
            for (var i = j + 1; i < n; i++)
            {
                if (!AreAlike(entries[i + (j * n)], entries[j + (i * n)]))
                {
                    samples ??= [Sample(-1), Sample(0.1)];
                    return FindMismatch(entries, n, samples[0].Cells) ?? FindMismatch(entries, n, samples[1].Cells);
                }
            }
        }

        return null;
    }

    private static (int, int, double, double)? FindMismatch(Form[] entries, int n, double[] cells)
    {
        var allowed = Tolerance * entries.Select(entry => entry.Magnitude(cells)).Where(double.IsFinite).DefaultIfEmpty().Max();
        for (var j = 0; j < n; j++)
        {
            for (var i = j + 1; i < n; i++)
            {
                var (below, above) = (entries[i + (j * n)].Evaluate(cells), entries[j + (i * n)].Evaluate(cells));
                if (Math.Abs(below - above) > allowed)
                {
                    return (i, j, below, above);
                }
            }
        }

        return null;
    }

    // A user's matrix map is symmetric by its type. Sampling it could call it outside its domain.
    private bool AreAlike(Form below, Form above) => below.SameAs(above)
        || (Array.TrueForAll(above.Terms, term => model.Tape.OwnerOf(term.Symbol) is not ProductNode)
            && below.SameAs(model.Tape.Transposed(above)));

    // One sample has both signs; the other is positive, which puts it inside most domains.
    private Frame Sample(double lowest)
    {
        var (frame, random) = (new Frame(model, parameters), new Random(0));
        frame.MoveTo([.. Enumerable.Range(0, model.Dimension).Select(_ => lowest + ((1 - lowest) * random.NextDouble()))]);
        return frame;
    }
}
