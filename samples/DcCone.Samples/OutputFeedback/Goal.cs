using MathNet.Numerics.LinearAlgebra;
using static DcCone.Atoms;

namespace DcCone.Samples;

/// <summary>
/// A measure of the closed loop, stated twice: as its true value, and as a bound that a Lyapunov matrix P certifies. The bound's
/// model is convex for a constant gain, and a bilinear matrix inequality for a variable one.
/// </summary>
/// <param name="Name">What the summary calls the measure.</param>
/// <param name="Measure">The true value.</param>
/// <param name="Model">The problem of minimising the bound, for a plant and a gain.</param>
internal sealed record Goal(string Name, Func<ClosedLoop, double> Measure, Func<Expression, Problem> Model)
{
    // The smallest eigenvalue of P, relative to their mean. Repeated poles need an ill-conditioned P.
    private const double LeastEigenvalue = 1e-5;

    /// <summary>The bounded real lemma.</summary>
    public static Goal HInfinity(Plant plant)
    {
        var (p, level) = (Variable.Symmetric("P", plant.States), Variable.Scalar("gamma"));
        return new("H-infinity norm", loop => loop.HInfinityNorm(), gain =>
        {
            var (a, b, c, d) = plant.Close(gain);
            return Problem.Minimize(level).SubjectTo(Psd(p), Nsd(Block([
                [(a.T * p) + (p * a), p * b, c.T],
                [b.T * p, -level * Identity(b.Columns), d.T],
                [c, d, -level * Identity(c.Rows)]])));
        });
    }

    /// <summary>The inverse of P bounds the controllability Gramian, so the trace of W bounds the squared norm.</summary>
    public static Goal H2(Plant plant)
    {
        var (p, w) = (Variable.Symmetric("P", plant.States), Variable.Symmetric("W", plant.C1.RowCount));
        return new("H2 norm", loop => loop.H2Norm(), gain =>
        {
            var (a, b, c, _) = plant.Close(gain);
            return Problem.Minimize(Trace(w))
                .SubjectTo(Nsd(Block([[(a.T * p) + (p * a), p * b], [b.T * p, -Identity(b.Columns)]])), Psd(Block([[p, c.T], [c, w]])))
                .SubjectTo(gain is Variable ? [NoFeedthrough(plant, gain)] : []);
        });
    }

    /// <summary>Every pole lies to the left of the bound. The model is bilinear for a constant gain too, so it brings its own start.</summary>
    public static Goal Abscissa(Plant plant)
    {
        var (p, bound) = (Variable.Symmetric("P", plant.States), Variable.Scalar("abscissa"));
        return new("spectral abscissa", loop => loop.Abscissa, gain =>
        {
            var a = plant.Close(gain).A;
            return Problem.Minimize(bound).SubjectTo(
                Nsd((a.T * p) + (p * a) - (2 * bound * p)), Psd(p - (LeastEigenvalue * Identity(plant.States))), Trace(p) == plant.States);
        })
        { Certificate = gain => DecayCertificate(plant.Close(gain), p, bound) };
    }

    /// <summary>Values of the model's other variables that are feasible for a gain, if they need no solve.</summary>
    public Func<Matrix<double>, Assignment>? Certificate { get; private init; }

    /// <summary>An H2 norm is finite only without a direct term.</summary>
    public static Constraint NoFeedthrough(Plant plant, Expression gain) => plant.Close(gain).D == 0;

    // The Lyapunov equation of the loop, shifted a little past its abscissa, and further while its solution is too ill-conditioned.
    private static Assignment DecayCertificate(ClosedLoop loop, MatrixVariable p, ScalarVariable bound)
    {
        var identity = Matrix<double>.Build.DenseIdentity(p.Rows);
        for (var margin = 0.01 + (0.05 * Math.Abs(loop.Abscissa)); ; margin *= 2)
        {
            var shift = loop.Abscissa + margin;
            var solution = ClosedLoop.Lyapunov(loop.A - (shift * identity), identity);
            solution *= p.Rows / solution.Trace();
            if (solution.Evd(Symmetricity.Symmetric).EigenValues[0].Real > 2 * LeastEigenvalue)
            {
                return new() { [p] = solution, [bound] = shift };
            }
        }
    }
}
