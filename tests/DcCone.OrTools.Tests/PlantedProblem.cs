using DcCone.Cones;
using DcCone.Conic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace DcCone.OrTools.Tests;

public enum Family
{
    Linear,
    Quadratic,
    Cones,
    QuadraticWithCones,
}

/// <summary>A seeded random problem, built around a chosen solution or a chosen ray.</summary>
internal sealed record PlantedProblem(ConicProblem Problem, double[] Primal, double[] Dual, double Objective)
{
    private enum Activity
    {
        Inactive,
        Boundary,
        Apex,
    }

    /// <summary>
    /// A problem whose optimality conditions hold at the planted point. Unless it is degenerate, the active constraints are just enough
    /// to make x and z unique.
    /// </summary>
    public static PlantedProblem Solvable(Family family, int seed, bool degenerate = false)
    {
        var random = new Random(seed);
        var n = random.Next(4, 13);
        var (cone, slack, dual) = ComplementaryPair(family, random, degenerate ? random.Next(1, 2 * n) : n, degenerate);
        var (a, x) = (Gaussian(random, cone.Dimension, n), Gaussian(random, n, 1).Column(0));
        if (degenerate)
        {
            a.MapInplace(entry => random.Next(2) * Math.Round(2 * entry));
        }

        var p = Curvature(family, random, n, null);
        var q = -(p * x) - a.TransposeThisAndMultiply(dual);
        return new(Build(q, a, (a * x) + slack, cone, p), x.ToArray(), dual.ToArray(), (x * p * x / 2) + (q * x));
    }

    /// <summary>A problem with a z in K* that has Aᵀz = 0 and bᵀz = −1, and whose dual is feasible.</summary>
    public static ConicProblem Infeasible(Family family, int seed)
    {
        var random = new Random(seed);
        var n = random.Next(4, 13);
        var (cone, _, _) = ComplementaryPair(family, random, n, degenerate: false);
        var z = Inside(cone.Dual, random);
        var (a, b) = (Gaussian(random, cone.Dimension, n), Gaussian(random, cone.Dimension, 1).Column(0));
        a -= z.OuterProduct(z * a) / (z * z);
        b -= z * (1 + (b * z)) / (z * z);
        return Build(-(Inside(cone.Dual, random) * a), a, b, cone, Curvature(family, random, n, null));
    }

    /// <summary>A feasible problem with a d that has −Ad in K, Pd = 0 and qᵀd = −1.</summary>
    public static ConicProblem Unbounded(Family family, int seed)
    {
        var random = new Random(seed);
        var n = random.Next(4, 13);
        var (cone, _, _) = ComplementaryPair(family, random, n, degenerate: false);
        var (a, d, q) = (Gaussian(random, cone.Dimension, n), Gaussian(random, n, 1).Column(0), Gaussian(random, n, 1).Column(0));
        a -= ((a * d) + Inside(cone, random)).OuterProduct(d) / (d * d);
        q -= d * (1 + (q * d)) / (d * d);
        return Build(q, a, (a * Gaussian(random, n, 1).Column(0)) + Inside(cone, random), cone, Curvature(family, random, n, d));
    }

    private static ConicProblem Build(Vector<double> q, Matrix<double> a, Vector<double> b, Cone cone, Matrix<double> p) =>
        new(q.ToArray(), CompressedMatrix.FromMatrix(a), b.ToArray(), cone, CompressedMatrix.FromMatrix(p.UpperTriangle()));

    private static Matrix<double> Gaussian(Random random, int rows, int columns) =>
        Matrix<double>.Build.Random(rows, columns, new Normal(0, 1, random));

    private static Vector<double> Inside(Cone cone, Random random) =>
        Vector<double>.Build.Dense(cone.Project(Gaussian(random, cone.Dimension, 1).Column(0).ToArray()))
        + Vector<double>.Build.Dense(cone.InteriorPoint());

    // A singular P, which vanishes on the given direction.
    private static Matrix<double> Curvature(Family family, Random random, int n, Vector<double>? flat)
    {
        var root = Gaussian(random, n - 2, n) * (family is Family.Quadratic or Family.QuadraticWithCones ? 1 : 0);
        root = flat is null ? root : root - ((root * flat).OuterProduct(flat) / (flat * flat));
        return root.TransposeThisAndMultiply(root);
    }

    // Curvature pins two of the directions, so a curved problem gets two active constraints fewer than a linear one.
    private static (ProductCone Cone, Vector<double> Slack, Vector<double> Dual) ComplementaryPair(
        Family family, Random random, int active, bool degenerate)
    {
        var (factors, slack, dual) = (new List<Cone>(), new List<double>(), new List<double>());
        var left = family == Family.Linear ? active : active - 2;
        if (family is Family.Cones or Family.QuadraticWithCones)
        {
            Add(Curved(random.Next(4, 9)), Activity.Boundary);
            Add(Curved(random.Next(3, 7)), random.Next(2) == 0 ? Activity.Inactive : Activity.Boundary);
            Add(Curved(3), left >= 3 && random.Next(2) == 0 ? Activity.Apex : Activity.Inactive);
        }

        Add(Cone.Zero(Math.Clamp(random.Next(3), 0, Math.Max(left, 0))), Activity.Apex);
        Add(Cone.Nonnegative(Math.Max(left, 0)), Activity.Apex);
        Add(Cone.Nonnegative(random.Next(3, 10)), Activity.Inactive);
        return (Cone.Product(factors), Vector<double>.Build.DenseOfEnumerable(slack), Vector<double>.Build.DenseOfEnumerable(dual));

        Cone Curved(int dimension) => random.Next(2) == 0 ? Cone.Lorentz(dimension) : Cone.RotatedLorentz(dimension);

        void Add(Cone cone, Activity activity)
        {
            // By Moreau's decomposition, the projections of v on K and of −v on K* are complementary.
            var v = Gaussian(random, cone.Dimension, 1).Column(0);
            var center = Vector<double>.Build.Dense(cone.InteriorPoint());
            v = activity switch
            {
                Activity.Inactive => Inside(cone, random),
                Activity.Apex => -Inside(cone.Dual, random),
                _ => v - (center * (center * v)),
            };
            factors.Add(cone);
            slack.AddRange(cone.Project(v.ToArray()));
            dual.AddRange(cone.Dual.Project((-v).ToArray()).Select(z => degenerate && cone is NonnegativeCone ? z * random.Next(2) : z));
            left -= activity == Activity.Apex ? cone.Dimension : activity == Activity.Boundary ? 1 : 0;
        }
    }
}
