using DcCone.Cones;
using Column = Google.OrTools.LinearSolver.Variable;

namespace DcCone.OrTools;

/// <summary>
/// The outer approximation of a cone ‖u‖² ≤ 2ab, split as uᵢ² ≤ 2rᵢb and Σrᵢ ≤ a. A Lorentz cone is the case 2a = b = t.
/// Cuts on the whole cone would need a number of rounds exponential in its dimension.
/// </summary>
internal sealed class ConeCuts
{
    // A cut that is violated by less than this share of a is lost in rounding.
    private const double SmallestViolation = 1e-15;

    private readonly Column bound;
    private readonly Column divisor;
    private readonly SquareCuts[] squares;
    private readonly bool isLorentz;
    private readonly bool hasFixedDivisor;
    private double a;
    private double b;

    /// <summary>Adds the cone's columns to the program. A rotated cone divides by its first or second coordinate, if that is constant.</summary>
    public ConeCuts(LinearProgram program, Cone cone, Func<int, bool> isConstant)
    {
        isLorentz = cone is LorentzCone;
        var head = isLorentz ? 1 : 2;
        var divisorIndex = isLorentz || isConstant(0) ? 0 : 1;
        hasFixedDivisor = isConstant(divisorIndex);
        Slack = [.. Enumerable.Range(0, cone.Dimension).Select(k => k < head ? program.AddColumn(lower: 0) : program.AddColumn())];
        (bound, divisor) = (Slack[head - 1 - divisorIndex], Slack[divisorIndex]);
        squares = [.. Slack[head..].Select(argument => new SquareCuts(program, argument, divisor))];
        var sum = program.AddRow();
        sum.SetUb(0);
        sum.SetCoefficient(bound, isLorentz ? -0.5 : -1);

        // These first cuts put a Lorentz cone inside ‖u‖∞ ≤ t and ‖u‖₁ ≤ √n·t.
        double[] slopes = isLorentz && squares.Length > 1 ? [1, 1 / Math.Sqrt(squares.Length)] : [1];
        foreach (var square in squares)
        {
            sum.SetCoefficient(square.Square, 1);
            foreach (var slope in slopes)
            {
                square.Add(slope, isPermanent: true);
                square.Add(-slope, isPermanent: true);
            }
        }
    }

    /// <summary>The columns that hold the cone's coordinates.</summary>
    public Column[] Slack { get; }

    public void Read()
    {
        (a, b) = (bound.SolutionValue() / (isLorentz ? 2 : 1), divisor.SolutionValue());
        Array.ForEach(squares, square => square.Read());
    }

    /// <summary>Cuts off the last solution if it lies outside the cone, and returns the number of new cuts.</summary>
    public int Cut()
    {
        var squaredNorm = squares.Sum(square => square.ArgumentValue * square.ArgumentValue);
        if (squaredNorm <= Math.Max(0, 2 * a * b))
        {
            return 0;
        }

        // The slopes are u/b at a nearby point of the cone's boundary. Where a and b both vary, it has each raised by the same amount.
        var root = Math.Sqrt(((a - b) * (a - b)) + (2 * squaredNorm));
        var raised = isLorentz ? Math.Sqrt(squaredNorm)
            : hasFixedDivisor && b > 0 ? b
            : b >= a ? (b - a + root) / 2
            : squaredNorm / (a - b + root);
        return squares.Count(square => square.TryCut(square.ArgumentValue / raised, b, SmallestViolation * a));
    }
}
