using System.Reflection;
using System.Runtime.Loader;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;

namespace DcCone.Samples.Tests;

/// <summary>Every C# block of the README and the docs is a whole program, which compiles without a warning and runs to its end.</summary>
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
        Run(new AssemblyLoadContext(page).LoadFromStream(image).EntryPoint!).Should().Be(0);
    }

    private static int Run(MethodInfo main)
    {
        using var folder = new TemporaryFolder();
        var (directory, console) = (Environment.CurrentDirectory, Console.Out);
        try
        {
            Environment.CurrentDirectory = folder.PathOf("");
            Console.SetOut(TextWriter.Null);
            object[] arguments = main.GetParameters().Length == 0 ? [] : [Array.Empty<string>()];
            return main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, arguments, null) as int? ?? 0;
        }
        finally
        {
            Environment.CurrentDirectory = directory;
            Console.SetOut(console);
        }
    }

    [GeneratedRegex(@"^ *```(?:csharp|cs|c#)\s*?\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CodeBlock();
}
