using DcCone.Cones;
using DcCone.Modeling;

namespace DcCone.Decomposition;

/// <summary>Writes an atom's domain, shrunk by a margin, and leaves out what is known to hold.</summary>
internal sealed class DomainWriter(Convexifier writer, Form margin) : IConicWriter
{
    public Form NewVariable() => writer.NewVariable();

    public Form Magnitude(Form form) => writer.Magnitude(form);

    public void Nonnegative(Form form)
    {
        if (writer.Tape.SignOf(form) != Sign.Nonnegative)
        {
            writer.Nonnegative(form - margin);
        }
    }

    public void Require(Cone cone, params Form[] entries)
    {
        var centre = ConeEntries.Unpack(cone, cone.InteriorPoint());
        writer.Require(cone, [.. entries.Select((entry, k) => entry - (centre[k] * margin))]);
    }
}
