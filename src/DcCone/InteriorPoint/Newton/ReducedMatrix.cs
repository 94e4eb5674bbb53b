namespace DcCone.InteriorPoint;

/// <summary>
/// The quasi-definite matrix [H + Σ JᵀW⁻¹J, Jᵀ; J, −W] on the remaining variables and the kept rows, with its regularised factor.
/// </summary>
internal sealed class ReducedMatrix
{
    /// <summary>
    /// A free variable has nothing but the shift on its diagonal, and its pivot must not swamp its rows: it gets this much more.
    /// </summary>
    private const double FreeShift = 1e4;

    private readonly ScaledProblem problem;
    private readonly ConeBlock[] blocks;
    private readonly SymmetricMatrix matrix;
    private readonly sbyte[] signs;
    private readonly double[] diagonal;
    private readonly int[] hessianPositions;

    // J's entries in kept rows and remaining variables: their positions in J and in the matrix.
    private readonly int[] jacobianSources;
    private readonly int[] jacobianPositions;

    public ReducedMatrix(ScaledProblem problem, ConeBlock[] blocks, Unknowns unknowns, MemoryBudget budget)
    {
        (this.problem, this.blocks, Unknowns) = (problem, blocks, unknowns);
        (signs, diagonal) = (unknowns.Signs(), new double[unknowns.Count]);
        var pattern = new SymmetricPattern(unknowns.Count);
        for (var k = 0; k < unknowns.Count; k++)
        {
            pattern.Add(k, k);
        }

        foreach (var block in blocks)
        {
            block.Declare(pattern, unknowns);
        }

        var sources = new List<int>();
        VisitHessian((i, j, _) => pattern.Add(i, j));
        VisitJacobian((i, j, k) =>
        {
            pattern.Add(i, j);
            sources.Add(k);
        });
        matrix = pattern.Build(budget);
        (hessianPositions, jacobianSources, jacobianPositions) =
            (new int[problem.Hessian.Values.Length], [.. sources], new int[sources.Count]);
        var count = 0;
        VisitHessian((i, j, k) => hessianPositions[k] = matrix.Find(i, j));
        VisitJacobian((i, j, _) => jacobianPositions[count++] = matrix.Find(i, j));
        Array.ForEach(blocks, block => block.Locate(matrix));
        Factor = new Factorization(matrix, signs, budget);
    }

    public Unknowns Unknowns { get; }

    public Factorization Factor { get; }

    public void Assemble(RunContext context)
    {
        var (values, hessian, jacobian) = (matrix.Values, problem.Hessian.Values, problem.Jacobian.Entries);
        Array.Clear(values);
        for (var k = 0; k < hessian.Length; k++)
        {
            values[hessianPositions[k]] = hessian[k];
        }

        for (var k = 0; k < jacobianSources.Length; k++)
        {
            values[jacobianPositions[k]] = jacobian[jacobianSources[k]];
        }

        foreach (var block in blocks)
        {
            block.Assemble(matrix, context);
        }

        for (var k = 0; k < diagonal.Length; k++)
        {
            diagonal[k] = values[matrix.Starts[k]];
        }
    }

    /// <summary>Factors the matrix with its diagonal moved away from zero; false if rounding still gave a pivot the wrong sign.</summary>
    public bool TryFactor(Regularization shift, RunContext context)
    {
        var variables = Unknowns.Variables.Length;
        for (var k = 0; k < diagonal.Length; k++)
        {
            var absolute = k < variables ? shift.Primal * (diagonal[k] == 0 ? FreeShift : 1) : signs[k] > 0 ? 0 : -shift.Dual;
            matrix.Values[matrix.Starts[k]] = diagonal[k] * (1 + shift.Relative) + absolute;
        }

        return Factor.TryFactor(context.Token);
    }

    private void VisitHessian(Action<int, int, int> visit)
    {
        var hessian = problem.Hessian;
        for (var j = 0; j < hessian.Order; j++)
        {
            for (var k = hessian.Starts[j]; k < hessian.Starts[j + 1]; k++)
            {
                visit(Unknowns.OfVariable[hessian.Rows[k]], Unknowns.OfVariable[j], k);
            }
        }
    }

    private void VisitJacobian(Action<int, int, int> visit)
    {
        var jacobian = problem.Jacobian;
        foreach (var j in Unknowns.Variables)
        {
            for (var k = jacobian.Starts[j]; k < jacobian.Starts[j + 1]; k++)
            {
                if (Unknowns.OfRow[jacobian.Indices[k]] is >= 0 and var row)
                {
                    visit(row, Unknowns.OfVariable[j], k);
                }
            }
        }
    }
}
