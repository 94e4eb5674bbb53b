using DcCone.Cones;
using DcCone.Conic;
using static System.FormattableString;

namespace DcCone.Formats;

/// <summary>Writes a problem in <see cref="LinearForm"/> with free variables, its semidefinite factors as PSDCON and the others as CON.</summary>
internal sealed class CbfWriter
{
    private readonly ConicProblem problem;
    private readonly List<double> powers = [];
    private readonly List<double> dualPowers = [];
    private readonly List<string> cones = [];
    private readonly List<int> orders = [];

    // For each row of the problem, its entry in a matrix; or the block −1 and its index among the scalar constraints.
    private readonly List<BlockEntry> places = [];
    private readonly int scalarRows;
    private readonly bool hasExponential;

    public CbfWriter(ConicProblem problem)
    {
        this.problem = problem;
        foreach (var cone in problem.Cone.Factors)
        {
            if (cone is SemidefiniteCone matrix)
            {
                places.AddRange(BlockEntry.Of(matrix, orders.Count));
                orders.Add(matrix.Order);
                continue;
            }

            // CBF lists an exponential cone's coordinates the other way round.
            var isExponential = cone is ExponentialCone || cone.Dual is ExponentialCone;
            var rows = Enumerable.Range(scalarRows, cone.Dimension);
            places.AddRange((isExponential ? rows.Reverse() : rows).Select(row => new BlockEntry(-1, row, row)));
            cones.Add(Invariant($"{NameOf(cone)} {cone.Dimension}"));
            scalarRows += cone.Dimension;
            hasExponential |= isExponential;
        }
    }

    public void Write(TextWriter writer)
    {
        WriteStructure(writer);
        var cost = problem.Cost.ToArray().Index().Where(entry => entry.Item != 0);
        WriteCounted(writer, "OBJACOORD", cost, entry => $"{entry.Index} {entry.Item}");
        if (problem.Constant != 0)
        {
            writer.WriteLine(Invariant($"\nOBJBCOORD\n{problem.Constant}"));
        }

        var terms = problem.Matrix.EnumerateEntries().Select(entry => (At: places[entry.Row], Variable: entry.Column, Value: -entry.Value));
        var constants = places.Zip(problem.Bounds.ToArray(), (at, value) => (At: at, Value: value)).Where(entry => entry.Value != 0);
        WriteCounted(writer, "ACOORD", terms.Where(e => e.At.Block < 0), e => $"{e.At.Row} {e.Variable} {e.Value}");
        WriteCounted(writer, "BCOORD", constants.Where(e => e.At.Block < 0), e => $"{e.At.Row} {e.Value}");
        WriteCounted(
            writer, "HCOORD", terms.Where(e => e.At.Block >= 0), e => $"{e.At.Block} {e.Variable} {e.At.Row} {e.At.Column} {e.At.Unscale(e.Value)}");
        WriteCounted(writer, "DCOORD", constants.Where(e => e.At.Block >= 0), e => $"{e.At.Block} {e.At.Row} {e.At.Column} {e.At.Unscale(e.Value)}");
    }

    private static void WriteCounted<T>(TextWriter writer, string keyword, IEnumerable<T> items, Func<T, FormattableString> line)
    {
        if (items.Count() is > 0 and var count)
        {
            writer.WriteLine(Invariant($"\n{keyword}\n{count}"));
            foreach (var item in items)
            {
                writer.WriteLine(Invariant(line(item)));
            }
        }
    }

    private static void WritePowers(TextWriter writer, string keyword, List<double> exponents)
    {
        if (exponents.Count > 0)
        {
            writer.WriteLine(Invariant($"\n{keyword}\n{exponents.Count} {2 * exponents.Count}"));
            exponents.ForEach(exponent => writer.WriteLine(Invariant($"2\n{exponent}\n{1 - exponent}")));
        }
    }

    private static int TypeOf(PowerCone cone, List<double> exponents)
    {
        if (exponents.Count == 0 || exponents[^1] != cone.Exponent)
        {
            exponents.Add(cone.Exponent);
        }

        return exponents.Count - 1;
    }

    // The version is the oldest that has the cones, so that the most readers take the file.
    private void WriteStructure(TextWriter writer)
    {
        writer.WriteLine(Invariant($"VER\n{(powers.Count + dualPowers.Count > 0 ? 3 : hasExponential ? 2 : 1)}"));
        WritePowers(writer, "POWCONES", powers);
        WritePowers(writer, "POW*CONES", dualPowers);
        writer.WriteLine("\nOBJSENSE\nMIN");
        if (problem.Cost.Length > 0)
        {
            writer.WriteLine(Invariant($"\nVAR\n{problem.Cost.Length} 1\nF {problem.Cost.Length}"));
        }

        WriteCounted(writer, "PSDCON", orders, order => $"{order}");
        if (cones.Count > 0)
        {
            writer.WriteLine(Invariant($"\nCON\n{scalarRows} {cones.Count}"));
            cones.ForEach(writer.WriteLine);
        }
    }

    private string NameOf(Cone cone) => cone switch
    {
        ZeroCone => "L=",
        NonnegativeCone => "L+",
        LorentzCone => "Q",
        RotatedLorentzCone => "QR",
        ExponentialCone => "EXP",
        PowerCone power => Invariant($"@{TypeOf(power, powers)}:POW"),
        { Dual: ExponentialCone } => "EXP*",
        { Dual: PowerCone power } => Invariant($"@{TypeOf(power, dualPowers)}:POW*"),
        _ => throw new NotSupportedException($"CBF cannot state the cone {cone}."),
    };
}
