namespace DcCone.Samples;

/// <summary>The file that <c>--plot</c> names.</summary>
internal static class PlotFile
{
    /// <summary>Refuses a path before the solve, so that no work is lost to a mistyped name.</summary>
    public static void RequireWritable(string path)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not (".PNG" or ".JPG" or ".JPEG" or ".SVG"))
        {
            throw new ArgumentException($"--plot is '{path}'; the name must end in .png, .jpg or .svg.");
        }

        var disposal = File.Exists(path) ? FileOptions.None : FileOptions.DeleteOnClose;
        try
        {
            new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, bufferSize: 0, disposal).Dispose();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new ArgumentException($"--plot is '{path}', which cannot be written. {exception.Message}", exception);
        }
    }

    /// <summary>Draws the first figure on the left, and the others one above another on the right.</summary>
    public static void Write(string path, Figure[] figures)
    {
        try
        {
            File.WriteAllBytes(path, FigureRenderer.Render(figures, Path.GetExtension(path)));
        }
        catch (Exception exception) when (exception is TypeInitializationException or DllNotFoundException or EntryPointNotFoundException)
        {
            var cause = exception.GetBaseException().Message.Split([". ", "\n"], StringSplitOptions.None)[0];
            throw new NotSupportedException($"--plot could not load Skia's native library or its font. {cause}", exception);
        }
    }
}
