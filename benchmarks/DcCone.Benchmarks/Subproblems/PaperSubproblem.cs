using DcCone.Conic;
using DcCone.Samples;

namespace DcCone.Benchmarks.Subproblems;

/// <summary>The subproblem that penalty DCA solves for each of the paper's experiments, with t = I, at a seeded feasible point.</summary>
internal static class PaperSubproblem
{
    private const int Seed = 1;

    public static ConicProblem Modes(int nodes)
    {
        var Psi = Variable.Matrix("Psi", nodes, 5);
        var start = new Assignment { [Psi] = new Random(Seed).Orthonormal(nodes, Psi.Columns) };
        return First(CompressedModes.Model(Psi, CompressedModes.Hamiltonian(nodes), nu: 0.2), start);
    }

    /// <summary>Ten subspaces of Gr(2·rank, rank).</summary>
    public static ConicProblem Packing(int rank)
    {
        var projectors = Enumerable.Range(1, 10).Select(i => Variable.Symmetric($"P{i}", 2 * rank)).ToArray();
        var r = Variable.Scalar("r");
        var (random, start) = (new Random(Seed), new Assignment { [r] = 0 });
        foreach (var P in projectors)
        {
            var basis = random.Orthonormal(2 * rank, rank);
            start[P] = basis.TransposeAndMultiply(basis);
        }

        return First(GrassmannPacking.Model(projectors, rank, r), start);
    }

    private static ConicProblem First(Problem problem, Assignment start)
    {
        var subproblems = new List<ConicProblem>();
        problem.Solve(new SolveOptions { Algorithm = new PenaltyDca(), Start = start, MaxIterations = 1, OnSubproblem = subproblems.Add });
        return subproblems[0];
    }
}
