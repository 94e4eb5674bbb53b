using System.IO.Compression;
using System.Text;
using DcCone.Conic;
using DcCone.Formats;

namespace DcCone.Tests.Formats;

/// <summary>A small file of each format, and ways to read and write text in memory.</summary>
internal static class Files
{
    /// <summary>Minimise x + 4y with [x 1.5; 1.5 y] ⪰ 0, x ≥ 0.25 and y ≤ 10. The optimum is 6, at (3, 0.75).</summary>
    public const string Sdpa = """
        2
        2
        2 -2
        1 4
        0 1 1 2 -1.5
        0 2 1 1 0.25
        0 2 2 2 -10
        1 1 1 1 1
        1 2 1 1 1
        2 1 2 2 1
        2 2 2 2 -1

        """;

    /// <summary>
    /// Maximise 0.5 − x − tr X with 2X₁₀ = 3, X ⪰ 0, [x 1; 1 y] ⪰ 0 and |y| ≤ 4. The optimum is −2.75, at x = 0.25 and y = 4.
    /// </summary>
    public const string Cbf = """
        VER
        3
        OBJSENSE
        MAX
        PSDVAR
        1
        2
        VAR
        2 2
        L+ 1
        F 1
        PSDCON
        1
        2
        CON
        3 2
        L= 1
        Q 2
        OBJFCOORD
        2
        0 0 0 -1
        0 1 1 -1
        OBJACOORD
        1
        0 -1
        OBJBCOORD
        0.5
        FCOORD
        1
        0 0 1 0 1
        ACOORD
        1
        2 1 1
        BCOORD
        2
        0 -3
        1 4
        HCOORD
        2
        0 0 0 0 1
        0 1 1 1 1
        DCOORD
        1
        0 1 0 1

        """;

    public static string Sample(ConicFormat format) => format == ConicFormat.Sdpa ? Sdpa : Cbf;

    public static ConicFile Read(string text, ConicFormat format) => Read(Encoding.UTF8.GetBytes(text), format);

    public static ConicFile Read(byte[] bytes, ConicFormat format, long memoryLimit = ConicFile.DefaultMemoryLimit) =>
        ConicFile.Read(new MemoryStream(bytes), format, memoryLimit);

    public static string Write(ConicProblem problem, ConicFormat format)
    {
        using var stream = new MemoryStream();
        ConicFile.Write(problem, stream, format);
        return Encoding.ASCII.GetString(stream.ToArray());
    }

    public static byte[] Gzip(string text)
    {
        using var stream = new MemoryStream();
        using (var archive = new GZipStream(stream, CompressionLevel.Optimal))
        {
            archive.Write(Encoding.UTF8.GetBytes(text));
        }

        return stream.ToArray();
    }

    /// <summary>Scaling by √2 there and back may change the last bit.</summary>
    public static void ShouldEqual(this ConicProblem actual, ConicProblem expected)
    {
        static bool Near(double a, double b) => Math.Abs(a - b) <= 4e-16 * Math.Abs(b);
        actual.Cone.Should().Be(expected.Cone);
        actual.HasSameStructure(expected).Should().BeTrue();
        actual.Constant.Should().Be(expected.Constant);
        actual.Cost.ToArray().Should().Equal(expected.Cost.ToArray());
        actual.Bounds.ToArray().Should().Equal(expected.Bounds.ToArray(), Near);
        actual.Matrix.Values.ToArray().Should().Equal(expected.Matrix.Values.ToArray(), Near);
    }
}
