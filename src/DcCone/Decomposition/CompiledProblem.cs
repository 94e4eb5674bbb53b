namespace DcCone.Decomposition;

/// <summary>A problem's compiled subproblems. Each kind is compiled when it is first needed, and then shared by all solves.</summary>
internal sealed class CompiledProblem(Expression objective, int sense, IReadOnlyList<Constraint> constraints)
{
    private readonly List<SubproblemTemplate> templates = [];
    private readonly Lock gate = new();

    /// <summary>How many subproblems have been compiled.</summary>
    public int Compilations => templates.Count;

    /// <param name="kind">The subproblem's structure.</param>
    /// <param name="parameters">The parameters' values, of which only some signs matter here.</param>
    /// <param name="main">For a projection, a subproblem that tells which pieces are convex.</param>
    public SubproblemTemplate Get(SubproblemKind kind, Assignment? parameters, ConvexModel? main = null)
    {
        lock (gate)
        {
            var isKept = (int piece) => main?.IsConvexPiece(piece) ?? true;
            if (templates.Find(template => Serves(template.Model)) is not { } found)
            {
                var problem = new LoweredProblem(objective, sense, [.. constraints.Distinct()], parameters);
                templates.Add(found = new(new ConvexModel(problem, kind, isKept)));
            }
            else if (found.Model.Problem.Model.Parameters.Count > 0)
            {
                new SymmetryCheck(found.Model.Problem.Model, parameters).RequireRules();
            }

            return found;

            bool Serves(ConvexModel model) => model.Kind == kind && model.Problem.Signs.HoldFor(parameters) && (main is null
                || (model.PieceBlocks.Length == main.PieceBlocks.Length
                    && model.PieceBlocks.Index().All(block => block.Item is not null == isKept(block.Index))));
        }
    }
}
