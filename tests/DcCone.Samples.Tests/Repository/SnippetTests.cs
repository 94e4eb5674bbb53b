using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace DcCone.Samples.Tests;

/// <summary>
/// Every C# block of the README and the docs is a whole program, which compiles without a warning and runs to its end.
/// A comment after a WriteLine is what the program prints.
/// </summary>
/// <remarks>The programs change the current folder and the console, so no other test runs beside them.</remarks>
[CollectionDefinition(nameof(SnippetTests), DisableParallelization = true)]
[Collection(nameof(SnippetTests))]
public sealed partial class SnippetTests
{
    public static TheoryData<string, int> Snippets()
    {
        var snippets = new TheoryData<string, int>();
        var docs = Directory.GetFiles(Path.Combine(Checkout.Root, "docs"), "*.md");
        foreach (var page in docs.Order().Prepend(Path.Combine(Checkout.Root, "README.md")))
        {
            for (var i = 0; i < CodeBlock().Count(File.ReadAllText(page)); i++)
            {
                snippets.Add(Path.GetRelativePath(Checkout.Root, page), i + 1);
            }
        }

        return snippets;
    }

    [Theory]
    [MemberData(nameof(Snippets))]
    public void A_snippet_compiles_and_runs(string page, int number)
    {
        var text = File.ReadAllText(Path.Combine(Checkout.Root, page));
        var code = CodeBlock().Matches(text)[number - 1].Groups["code"];

        // Blank lines in front make the compiler's line numbers those of the page.
        var source = new string('\n', text.AsSpan(0, code.Index).Count('\n')) + code.Value;
        using var image = new MemoryStream();
        var result = Compiler.Create([(page, source)], OutputKind.ConsoleApplication).Emit(image);
        string.Join('\n', result.Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)).Should().BeEmpty();

        image.Position = 0;
        using var output = new StringWriter(CultureInfo.InvariantCulture);
        Run(new AssemblyLoadContext(page).LoadFromStream(image).EntryPoint!, output).Should().Be(0);
        foreach (Match claim in PrintedLine().Matches(code.Value))
        {
            output.ToString().Should().Contain(claim.Groups["line"].Value);
        }
    }

    private static int Run(MethodInfo main, TextWriter output)
    {
        using var folder = new TemporaryFolder();
        var (directory, console, culture) = (Environment.CurrentDirectory, Console.Out, CultureInfo.CurrentCulture);
        try
        {
            Environment.CurrentDirectory = folder.PathOf("");
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
            Console.SetOut(output);
            object[] arguments = main.GetParameters().Length == 0 ? [] : [Array.Empty<string>()];
            return main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null) as int? ?? 0;
        }
        finally
        {
            Environment.CurrentDirectory = directory;
            CultureInfo.CurrentCulture = culture;
            Console.SetOut(console);
        }
    }

    [GeneratedRegex(@"Console\.WriteLine.*; +// (?<line>.+)")]
    private static partial Regex PrintedLine();

    [GeneratedRegex(@"^ *```(?:csharp|cs|c#)\s*?\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
