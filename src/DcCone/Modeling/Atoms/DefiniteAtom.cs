using DcCone.Cones;

namespace DcCone.Modeling;

/// <summary>An atom whose first arguments are a symmetric matrix, and which is defined where that is positive semidefinite.</summary>
internal abstract class DefiniteAtom(int order) : Atom
{
    // Below this fraction of the largest eigenvalue, a margin would be lost in rounding.
    private const double SmallestRelativeMargin = 1e-13;

    protected int Order => order;

    public sealed override double MoveIntoDomain(Span<double> x, double margin)
    {
        var spectrum = new Spectrum(x, order);
        var floor = margin > 0 ? Math.Max(margin, SmallestRelativeMargin * spectrum.Values.Max(Math.Abs)) : 0;
        var moved = RaiseTo(spectrum.Values, floor);
        if (moved > 0)
        {
            spectrum.Compose(k => spectrum.Values[k], x);
        }

        return moved;
    }

    public sealed override void WriteDomain(IConicWriter writer, Form[] x) => writer.Require(Cone.Semidefinite(order), x[..(order * order)]);

    /// <summary>Whether an argument is on the matrix's diagonal.</summary>
    protected bool IsDiagonal(int argument) => argument < order * order && argument % (order + 1) == 0;

    /// <summary>The spectrum at a point of the domain, in which a negative eigenvalue can only be rounding.</summary>
    protected Spectrum SpectrumOf(ReadOnlySpan<double> x)
    {
        var spectrum = new Spectrum(x, order);
        RaiseTo(spectrum.Values, 0);
        return spectrum;
    }
}
