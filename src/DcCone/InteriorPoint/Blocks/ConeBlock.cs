namespace DcCone.InteriorPoint;

/// <summary>
/// One cone's rows of the Newton system
/// <code>
///   H·dx + Jᵀ·dz = r₁,    J·dx + ds = r₂,    ds + W·dz = c,
/// </code>
/// where the scaling W is positive definite with Wz = s. A block either keeps dz among the unknowns of the reduced system, with
/// −W on the diagonal, or is condensed: it adds JᵀW⁻¹J to H. A block in dual form states its last equation as W⁻¹·ds + dz = c.
/// Every vector argument is whole; the block reads and writes its own rows.
/// </summary>
internal abstract class ConeBlock(int offset, int dimension)
{
    public int Offset { get; } = offset;

    public int Dimension { get; } = dimension;

    /// <summary>The parameter of the barrier: ⟨s, z⟩ = Degree·μ on the central path.</summary>
    public abstract int Degree { get; }

    /// <summary>The rough number of operations of one method, by which blocks are shared among threads.</summary>
    public virtual double Work => 20.0 * Dimension;

    public virtual bool IsInDualForm => false;

    /// <summary>Numbers the block's unknowns in the reduced system.</summary>
    public abstract void Claim(Unknowns unknowns);

    /// <summary>Lists the entries that the block adds to the reduced system, apart from J's entries in its kept rows.</summary>
    public virtual void Declare(SymmetricPattern pattern, Unknowns unknowns)
    {
    }

    /// <summary>Finds the declared entries in the finished matrix.</summary>
    public virtual void Locate(SymmetricMatrix matrix)
    {
    }

    /// <summary>Adds multiples of a central pair, one with μ = 1, to s and z.</summary>
    public abstract void AddCentre(PrimalDual point, double primal, double dual);

    /// <summary>
    /// Moves a nearly complementary pair to about the central path at μ. Where s and z are both small, they end in the given ratio.
    /// </summary>
    public virtual void Recentre(PrimalDual point, double mu, double ratio) => AddCentre(
        point, mu / (Vectors.Norm(Own(point.Z)) + Math.Sqrt(mu / ratio)), mu / (Vectors.Norm(Own(point.S)) + Math.Sqrt(mu * ratio)));

    /// <summary>Whether the point is interior. The block keeps what it has computed for <see cref="TryScale"/>.</summary>
    public abstract bool TryAccept(PrimalDual point, int threads);

    /// <summary>Computes W at the point accepted last.</summary>
    public abstract bool TryScale(PrimalDual point, int threads);

    /// <summary>Adds the block's entries to the reduced system.</summary>
    public abstract void Assemble(SymmetricMatrix matrix, RunContext context);

    /// <summary>Writes r₂ − c to the kept rows' unknowns, and prepares JᵀW⁻¹(r₂ − c) for the others. The step's rows are scratch.</summary>
    public abstract void Reduce(ReadOnlySpan<double> primal, ReadOnlySpan<double> target, Span<double> reduced, PrimalDual step, int threads);

    /// <summary>Adds what <see cref="Reduce"/> prepared to the variables' unknowns, which blocks share: one block at a time.</summary>
    public virtual void AddCondensed(Span<double> reduced)
    {
    }

    /// <summary>Writes ds and dz from the solved reduced system.</summary>
    public abstract void Recover(
        ReadOnlySpan<double> primal, ReadOnlySpan<double> target, ReadOnlySpan<double> reduced, PrimalDual step, int threads);

    /// <summary>The longest step up to a limit that stays in both cones.</summary>
    public abstract double StepLength(PrimalDual point, PrimalDual step, double limit, int threads);

    /// <summary>
    /// Writes the part of c that aims at the central point with the given μ, less a multiple of the second-order term of the
    /// step that <see cref="StepLength"/> saw last. For one inequality that is (μ − weight·ds·dz)/z.
    /// </summary>
    public abstract void Correct(PrimalDual point, PrimalDual step, double mu, double weight, Span<double> target, int threads);

    public Span<double> Own(Span<double> rows) => rows.Slice(Offset, Dimension);

    public ReadOnlySpan<double> Own(ReadOnlySpan<double> rows) => rows.Slice(Offset, Dimension);

    /// <summary>The positive s and z with s·z = μ and s − ratio·z = difference.</summary>
    protected static (double S, double Z) CentralPair(double difference, double mu, double ratio)
    {
        var larger = (Math.Abs(difference) + Math.Sqrt(difference * difference + 4 * mu * ratio)) / 2;
        return difference > 0 ? (larger, mu / larger) : (mu * ratio / larger, larger / ratio);
    }
}
