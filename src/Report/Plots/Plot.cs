namespace Gaia.Xm.Report;

/// <summary>A drawing with two labelled axes. It is as wide as a phone, so that its text is never shrunk.</summary>
internal sealed class Plot
{
    public const double Width = 360, Left = 52, AreaWidth = 296, Top = 8;

    private const double AxisHeight = 42, LegendLine = 18;

    private readonly Scale x, y;
    private readonly double areaHeight;
    private (double X, double Y) legend;

    public Plot(string title, Scale x, Scale y, double areaHeight = 170, int legendLines = 0, string? background = null)
    {
        (this.x, this.y, this.areaHeight) = (x, y, areaHeight);
        Svg = new(title, Width, Bottom + AxisHeight + legendLines * LegendLine);
        legend = (Left, Bottom + AxisHeight + LegendLine / 2);
        if (background is not null)
        {
            Svg.Rect(Left, Top, AreaWidth, areaHeight, background);
        }

        var (ruleEnd, ruleColour) = background is null ? (Left + AreaWidth, Palette.Grid) : (Left, Palette.Axis);
        foreach (var (at, text) in y.Ticks)
        {
            Svg.Stroke(Svg.Segment(Left - 4, Y(at), ruleEnd, Y(at)), ruleColour);
            Svg.Text(Left - 7, Y(at) + 4, text, "end");
        }

        foreach (var (at, text) in x.Ticks)
        {
            Svg.Stroke(Svg.Segment(X(at), Bottom, X(at), Bottom + 4), Palette.Axis);
            Svg.Text(Math.Min(X(at), Width - Svg.WidthOf(text) / 2), Bottom + 17, text, "middle");
        }

        Svg.Stroke(Svg.Segment(Left, Bottom, Left + AreaWidth, Bottom), Palette.Axis);
        Svg.Text(Left + AreaWidth / 2, Bottom + 34, x.Label, "middle", Palette.Ink);
        Svg.Text(-(Top + areaHeight / 2), 11, y.Label, "middle", Palette.Ink, "transform=\"rotate(-90)\"");
    }

    public Svg Svg { get; }

    public double Bottom => Top + areaHeight;

    public double X(double value) => Left + AreaWidth * x.Share(value);

    public double Y(double value) => Bottom - areaHeight * y.Share(value);

    public void Clipped(Action draw) => Svg.Clipped(Left, Top, AreaWidth, areaHeight, draw);

    public void Bar(double from, double to, double low, double high, string colour, string tip)
    {
        if (high > low)
        {
            double width = X(to) - X(from), gap = Math.Min(3, width * 0.14), height = Math.Max(0.7, Y(low) - Y(high));
            Svg.Rect(X(from) + gap / 2, Y(low) - height, width - gap, height, colour, tip);
        }
    }

    /// <summary>Adds an entry to the legend below the axis; the symbol is drawn at the point that it is given.</summary>
    public void Key(string text, Action<double, double> symbol)
    {
        double width = 17 + Svg.WidthOf(text);
        legend = legend.X + width > Width ? (Left, legend.Y + LegendLine) : legend;
        symbol(legend.X + 6, legend.Y);
        Svg.Text(legend.X + 17, legend.Y + 4, text);
        legend.X += width + 14;
    }

    public void Key(string text, string colour) => Key(text, (atX, atY) => Svg.Rect(atX - 5, atY - 5, 10, 10, colour));

    /// <summary>Fills a line of the legend with a colour ramp.</summary>
    public void Key(string low, string high, IReadOnlyList<string> colours)
    {
        Charts.Ramp(Svg, Left, legend.Y, AreaWidth, low, high, colours);
        legend.Y += LegendLine;
    }
}
