namespace DcCone.Samples.Tests;

/// <summary>The source tree that the tests were built from.</summary>
internal static class Checkout
{
    public static string Root { get; } = Find(AppContext.BaseDirectory);

    private static string Find(string folder) => File.Exists(Path.Combine(folder, "DcCone.sln"))
        ? folder
        : Find(Path.GetDirectoryName(folder) ?? throw new FileNotFoundException($"No folder above {AppContext.BaseDirectory} holds DcCone.sln."));
}
