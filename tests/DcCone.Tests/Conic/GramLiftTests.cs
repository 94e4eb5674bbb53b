using DcCone.Cones;
using DcCone.Conic;
using DcCone.InteriorPoint;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.Tests.Conic;

public class GramLiftTests
{
    private static readonly Matrix<double> Cost = Matrix<double>.Build.Random(3, 2, seed: 1);
    private static readonly Matrix<double> Shift = Matrix<double>.Build.Random(3, 2, seed: 2);

    /// <summary>The optimum of <see cref="Ball"/>: the spectral norm's dual is the nuclear norm.</summary>
    internal static double Optimum => -Cost.Svd().S.Sum() - Cost.PointwiseMultiply(Shift).Enumerate().Sum();

    /// <summary>Minimise ⟨C, X⟩ over 3×2 matrices with (X + M)ᵀ(X + M) ⪯ I, between two rows that do not bind.</summary>
    internal static ConicProblem Ball(double weight = 1) => new(
        Cost.ToColumnMajorArray(),
        CompressedMatrix.FromEntries(5, 6, [(0, 0, 1), (4, 1, 1)]),
        [50, 1, 0, 1, 60],
        Cone.Product(Cone.Nonnegative(1), Cone.Semidefinite(2), Cone.Nonnegative(1)),
        smoothTerms:
        [
            SmoothTerm.Gram(1, CompressedMatrix.FromEntries(6, 6, Enumerable.Range(0, 6).Select(k => (k, k, weight))), Shift.ToColumnMajorArray()),
        ]);

    [Fact]
    public void The_lifted_problem_has_the_optimum_and_the_multiplier_of_the_original()
    {
        var (original, lifted) = (Ball(), GramLift.Lift(Ball()));
        lifted.SmoothTerms.Should().BeEmpty();
        lifted.Cone.Factors.Should().Equal(Cone.Nonnegative(1), Cone.Semidefinite(5), Cone.Nonnegative(1));
        var solution = new InteriorPointSolver().Solve(lifted);
        solution.Objective.Should().BeApproximately(Optimum, 1e-6);

        // C + 2YZ = 0 with YᵀY = I gives 4Z² = CᵀC.
        var dual = GramLift.RestrictDual(original, lifted, solution.Dual);
        var z = Cone.Semidefinite(2).Unpack(dual.AsSpan(1, 3));
        ((4 * z * z) - Cost.TransposeThisAndMultiply(Cost)).FrobeniusNorm().Should().BeLessThan(1e-3);
        (dual[0], dual[4]).Should().Be((solution.Dual[0], solution.Dual[^1]));
    }

    [Fact]
    public void The_pattern_does_not_depend_on_the_numbers() =>
        GramLift.Lift(Ball(weight: 0)).HasSameStructure(GramLift.Lift(Ball())).Should().BeTrue();
}
