using ScottPlot;
using SkiaSharp;
using static System.FormattableString;

namespace DcCone.Samples;

/// <summary>Draws figures with ScottPlot.</summary>
internal static class FigureRenderer
{
    private const int Width = 1100;
    private const int Height = 560;
    private const int MainWidth = 640;
    private const int JpegQuality = 90;

    // Beyond these counts, markers would hide the data.
    private const int MostMarkedPoints = 60;
    private const int MostLargeDots = 400;

    // The program brings its own font, so that pictures look alike everywhere and have text on a machine with no fonts.
    static FigureRenderer()
    {
        const string Name = "DcCone Samples";
        var file = Path.Combine(AppContext.BaseDirectory, "Font", "DejaVuSans-Ascii.ttf");
        Fonts.AddFontFile(Name, file, bold: false);
        Fonts.AddFontFile(Name, file, bold: true);
        Fonts.Default = Name;
    }

    /// <summary>The content of a file in the format that the extension names.</summary>
    public static byte[] Render(Figure[] figures, string extension)
    {
        if (extension.Equals(".svg", StringComparison.OrdinalIgnoreCase))
        {
            using var stream = new MemoryStream();
            using (var canvas = SKSvgCanvas.Create(SKRect.Create(Width, Height), stream))
            {
                Draw(figures, canvas);
            }

            return stream.ToArray();
        }

        using var surface = SKSurface.Create(new SKImageInfo(Width, Height));
        Draw(figures, surface.Canvas);
        using var image = surface.Snapshot();
        var format = extension.Equals(".png", StringComparison.OrdinalIgnoreCase) ? SKEncodedImageFormat.Png : SKEncodedImageFormat.Jpeg;
        using var data = image.Encode(format, JpegQuality);
        return data.ToArray();
    }

    private static void Draw(Figure[] figures, SKCanvas canvas)
    {
        canvas.Clear(SKColors.White);
        var beside = figures.Length - 1;
        for (var i = 0; i < figures.Length; i++)
        {
            using var plot = ToPlot(figures[i]);
            plot.RenderManager.ClearCanvasBeforeEachRender = false;
            plot.Render(canvas, i == 0
                ? new PixelRect(left: 0, right: beside > 0 ? MainWidth : Width, bottom: Height, top: 0)
                : new PixelRect(left: MainWidth, right: Width, bottom: i * Height / beside, top: (i - 1) * Height / beside));
        }
    }

    private static Plot ToPlot(Figure figure)
    {
        var plot = new Plot();
        plot.Title(figure.Title);
        plot.XLabel(figure.XLabel);
        plot.YLabel(figure.YLabel);
        foreach (var (i, mark) in figure.Marks.Index())
        {
            Add(plot, mark, plot.Add.Palette.GetColor(i), figure.IsLogarithmic);
        }

        if (figure.IsLogarithmic)
        {
            plot.Axes.Left.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
            {
                IntegerTicksOnly = true,
                LabelFormatter = exponent => Invariant($"1e{exponent + 0.0:0}"),
            };
        }

        if (figure.ShowsZero)
        {
            plot.Add.HorizontalLine(0, width: 1, Colors.Gray);
        }

        if (figure.IsToScale)
        {
            plot.Axes.Rules.Add(new ScottPlot.AxisRules.SquareZoomOut(plot.Axes.Bottom, plot.Axes.Left));
            plot.HideGrid();
        }

        if (figure.Marks.Any(mark => mark.Label.Length > 0))
        {
            // Room above the data, so that the legend covers none of it.
            plot.Axes.AutoScaler = new ScottPlot.AutoScalers.FractionalAutoScaler(0.05, 0.05, 0.05, figure.IsLogarithmic ? 0.3 : 0.15);
            plot.ShowLegend(Alignment.UpperRight, Orientation.Horizontal);
        }

        return plot;
    }

    private static void Add(Plot plot, Mark mark, Color colour, bool isLogarithmic)
    {
        switch (mark)
        {
            case Curve curve when Visible(curve.X, curve.Y, isLogarithmic) is { Length: > 0 } points:
                var line = plot.Add.Scatter(points, colour);
                (line.LegendText, line.LineWidth, line.MarkerSize) = (mark.Label, 2, points.Length <= MostMarkedPoints ? 5 : 0);
                break;
            case Dots dots when Visible(dots.X, dots.Y, isLogarithmic) is { Length: > 0 } points:
                var scatter = plot.Add.ScatterPoints(points, colour);
                (scatter.LegendText, scatter.MarkerLineWidth) = (mark.Label, dots.IsHollow ? 1.5f : 0);
                (scatter.MarkerShape, scatter.MarkerSize) =
                    dots.IsHollow ? (MarkerShape.OpenCircle, 12) : (MarkerShape.FilledCircle, points.Length <= MostLargeDots ? 6 : 3);
                break;
            case Discs discs:
                foreach (var (i, centre) in discs.Centres.EnumerateRowsIndexed().Where(row => double.IsFinite(row.Item2.Sum())))
                {
                    var circle = plot.Add.Circle(centre[0], centre[1], Math.Max(0, discs.Radii[i]));
                    (circle.LineColor, circle.LineWidth, circle.FillColor) = (colour, 1, colour.WithAlpha(0.3));
                }

                break;
        }
    }

    private static Coordinates[] Visible(IEnumerable<double> x, IEnumerable<double> y, bool isLogarithmic) =>
        [.. x.Zip(y, (a, b) => new Coordinates(a, isLogarithmic ? Math.Log10(b) : b)).Where(point => double.IsFinite(point.X + point.Y))];
}
