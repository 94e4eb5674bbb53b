using DcCone.Modeling;

namespace DcCone.Decomposition;

/// <summary>
/// The signs of the parameters that multiply nonlinear terms. Such a sign decides whether the term is convex or concave, so a
/// compiled subproblem serves only the values that keep every sign it was built on.
/// </summary>
internal sealed class ParameterSigns(LoweredModel model, Assignment? parameters)
{
    private readonly Dictionary<int, Sign> assumed = [];
    private readonly Dictionary<int, int> roots = [];
    private Frame? frame;

    /// <summary>The sign of a cell. Only that of a moving cell can be unknown.</summary>
    public Sign Of(int cell)
    {
        if (model.Tape.SignOf(cell) is not Sign.Unknown || model.Tape.RoleOf(cell) != CellRole.Fixed)
        {
            return model.Tape.SignOf(cell);
        }

        if (frame is null || cell >= frame.Cells.Length)
        {
            frame = new Frame(model, parameters);
        }

        return assumed[cell] = frame.Cells[cell] >= 0 ? Sign.Nonnegative : Sign.Nonpositive;
    }

    /// <summary>A cell that holds the square root of another's absolute value.</summary>
    public int RootOf(int cell)
    {
        if (cell != Tape.One && !roots.ContainsKey(cell))
        {
            roots[cell] = model.Tape.Derive(cell, value => Math.Sqrt(Math.Abs(value)), Sign.Nonnegative);
        }

        return cell == Tape.One ? cell : roots[cell];
    }

    public bool HoldFor(Assignment? values)
    {
        var cells = assumed.Count == 0 ? [] : new Frame(model, values).Cells;
        return assumed.All(pair => cells[pair.Key] * (int)pair.Value >= 0);
    }
}
