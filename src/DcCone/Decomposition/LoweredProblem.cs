using DcCone.Cones;
using DcCone.Modeling;

namespace DcCone.Decomposition;

/// <summary>A problem as forms: an objective to minimise, and the constraints cut into <see cref="Piece"/>s.</summary>
internal sealed class LoweredProblem
{
    private static readonly Cone Origin = Cone.Zero(1);

    private readonly List<Piece> pieces = [];
    private readonly Lazy<ILookup<Constraint, int>> piecesOf;

    public LoweredProblem(Expression objective, int sense, IReadOnlyList<Constraint> constraints, Assignment? parameters)
    {
        Model = new([objective, .. constraints.Select(constraint => constraint.Body)]);
        (Objective, Sense, Signs) = (sense * Model.Roots[0][0], sense, new(Model, parameters));
        var symmetry = new SymmetryCheck(Model, parameters);
        foreach (var (k, constraint) in constraints.Index())
        {
            Cut(constraint, Model.Roots[k + 1], symmetry);
        }

        symmetry.RequireRules();
        Model.Tape.KeepOnlyNodesOf(Model.Roots.Concat(pieces.Select(piece => piece.Entries)).SelectMany(forms => forms));
        piecesOf = new(() => Enumerable.Range(0, pieces.Count).ToLookup(k => pieces[k].Constraint));
    }

    public LoweredModel Model { get; }

    public Form Objective { get; }

    /// <summary>1 if the user minimises and −1 if the user maximises: the user's objective is Sense × Objective.</summary>
    public int Sense { get; }

    public ParameterSigns Signs { get; }

    public IReadOnlyList<Piece> Pieces => pieces;

    /// <summary>The indices of a constraint's pieces.</summary>
    public IEnumerable<int> PiecesOf(Constraint constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        return piecesOf.Value.Contains(constraint) ? piecesOf.Value[constraint] : throw new ArgumentException(
            $"{constraint.Label} is not part of this problem. Keep the object that went to SubjectTo, and pass that one.", nameof(constraint));
    }

    private void Cut(Constraint constraint, Form[] entries, SymmetryCheck symmetry)
    {
        if (constraint.Cone is ProductCone product)
        {
            foreach (var (k, factor) in product.Factors.Index().Where(factor => factor.Item.Dimension > 0))
            {
                var offset = product.OffsetOf(k);
                Cut(constraint, offset, factor, ConeEntries.Unpack(Model.Tape, factor, entries[offset..(offset + factor.Dimension)]));
            }

            return;
        }

        if (constraint.Cone is SemidefiniteCone matrix)
        {
            Model.SymmetryRules.Add(new(entries, matrix.Order, () => constraint.Label));
        }

        if (!TryCutMatrixEquality(constraint, entries, symmetry))
        {
            Cut(constraint, 0, constraint.Cone, entries);
        }
    }

    private void Cut(Constraint constraint, int offset, Cone cone, Form[] entries)
    {
        if (cone is not (ZeroCone or NonnegativeCone) || Model.Tape.AreAffine(entries))
        {
            pieces.Add(new(constraint, offset, cone, entries));
            return;
        }

        foreach (var (k, entry) in entries.Index())
        {
            if (cone is NonnegativeCone || Model.Tape.IsAffine(entry))
            {
                pieces.Add(new(constraint, offset + k, cone is ZeroCone ? Origin : Constraint.Ray, [entry]));
            }
            else
            {
                pieces.Add(new(constraint, offset + k, Constraint.Ray, [entry]) { Partner = pieces.Count + 1 });
                pieces.Add(new(constraint, offset + k, Constraint.Ray, [-entry]) { Partner = pieces.Count - 1, Sign = -1 });
            }
        }
    }

    private bool TryCutMatrixEquality(Constraint constraint, Form[] entries, SymmetryCheck symmetry)
    {
        var n = constraint.Body.Rows;
        if (constraint.Cone is not ZeroCone || n == 1 || n != constraint.Body.Columns
            || Model.Tape.AreAffine(entries) || !symmetry.IsSymmetric(entries, n))
        {
            return false;
        }

        var cone = Cone.Semidefinite(n);
        foreach (var sign in (int[])[1, -1])
        {
            var concave = Array.ConvertAll(entries, entry => sign * entry);
            if (new MatrixBound(Model.Tape, Signs, concave, cone).IsConcaveAsAWhole)
            {
                var convex = Array.ConvertAll(concave, entry => -entry);
                pieces.Add(new(constraint, 0, cone, concave) { Sign = sign, Partner = pieces.Count + 1 });
                pieces.Add(new(constraint, 0, cone, convex) { Sign = -sign, Partner = pieces.Count - 1, FollowsFromTrace = true });
                Model.SymmetryRules.Add(new(entries, n, () => constraint.Label));
                return true;
            }
        }

        return false;
    }
}
