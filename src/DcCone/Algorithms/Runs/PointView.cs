using DcCone.Decomposition;
using DcCone.Modeling;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Algorithms;

/// <summary>An iterate in the user's terms: values by variable, the objective with the user's sign, and multipliers by constraint.</summary>
internal sealed class PointView(SolveContext context, Iterate iterate)
{
    private readonly LoweredProblem problem = context.Main.Model.Problem;
    private readonly Assignment? parameters = context.Parameters;

    public Assignment Values { get; } = context.ToAssignment(iterate.Point);

    public double Objective => problem.Sense * iterate.Objective;

    public Matrix<double> Dual(Constraint constraint)
    {
        _ = problem.PiecesOf(constraint);
        var (rows, columns) = (constraint.Body.Rows, constraint.Body.Columns);
        if (iterate.Step is not { } step)
        {
            return Matrix<double>.Build.Dense(rows, columns, double.NaN);
        }

        return Matrix<double>.Build.Dense(rows, columns, step.MultiplierOf(constraint, new(() =>
        {
            var frame = new Frame(step.Model.Problem.Model, parameters);
            frame.MoveTo(iterate.Point);
            return frame;
        })));
    }
}
