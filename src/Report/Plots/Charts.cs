namespace Gaia.Xm.Report;

/// <summary>The kinds of chart that several sections share.</summary>
internal static class Charts
{
    /// <summary>Even bins on a numeric axis.</summary>
    public static Svg Spread(string title, Histogram bins, string xLabel, string yLabel, bool openEnded = true, bool log = false)
    {
        // A bin one wide holds a single whole number, so it stands over that number.
        double unit = bins.PerUnit, width = (bins.Starts[1] - bins.Starts[0]) / unit;
        bool singles = width == 1 && unit == 1;
        double shift = singles ? 0.5 : 0;
        var x = Scale.Linear(xLabel, bins.Starts[0] / unit - shift, bins.Starts[^1] / unit + width - shift, leastStep: 1 / unit);
        var plot = new Plot(title, x, log ? Scale.LogCounts(yLabel, bins.Counts.Max()) : Scale.Counts(yLabel, bins.Counts.Max()));
        for (int bin = 0; bin < bins.Starts.Length; bin++)
        {
            double start = bins.Starts[bin] / unit;
            bool last = bin == bins.Starts.Length - 1, tail = openEnded && last;
            string range = tail ? $"{start} or more"
                : singles ? $"{start}"
                : $"{start} to {(last && unit > 1 ? "" : "under ")}{start + width:0.#####}";
            string tip = $"{range}: {Prose.Count(bins.Counts[bin])}";
            plot.Bar(start - shift, start + width - shift, 0, bins.Counts[bin], tail ? Palette.Axis : Palette.Blue, tip);
        }

        return plot.Svg;
    }

    /// <summary>A bar for each bin, however wide. The counts are on a log scale where they span decades.</summary>
    public static Svg Columns(string title, Histogram bins, string xLabel, string yLabel)
    {
        // Bins of single numbers are named below their middles; wider ones at their edges.
        int count = bins.Starts.Length, every = (count + 10) / 11;
        bool singles = bins.Starts[^1] - bins.Starts[0] == count - 1;
        string[] names = [.. bins.Starts.Select((start, bin) => Prose.Brief(start) + (singles && bin == count - 1 ? "+" : ""))];
        var ticks = names.Select((name, bin) => (bin + (singles ? 0.5 : 0), name)).Where((_, bin) => bin % every == 0);
        var x = new Scale(xLabel, 0, count, [.. ticks]);
        long largest = bins.Counts.Max();
        var plot = new Plot(title, x, bins.SpansDecades ? Scale.LogCounts(yLabel, largest) : Scale.Counts(yLabel, largest));
        for (int bin = 0; bin < count; bin++)
        {
            string tip = $"{(singles ? "" : "From ")}{names[bin]}: {Prose.Count(bins.Counts[bin])}";
            plot.Bar(bin, bin + 1, 0, bins.Counts[bin], Palette.Blue, tip);
        }

        return plot.Svg;
    }

    /// <summary>A strip of colours between the words for its two ends, centred on a line.</summary>
    public static void Ramp(Svg svg, double x, double y, double width, string low, string high, IReadOnlyList<string> colours)
    {
        double start = x + Svg.WidthOf(low) + 6, step = (width - Svg.WidthOf(low) - Svg.WidthOf(high) - 12) / colours.Count;
        svg.Text(start - 6, y + 4, low, "end");
        for (int i = 0; i < colours.Count; i++)
        {
            svg.Rect(start + i * step, y - 4, step + 0.4, 8, colours[i]);
        }

        svg.Text(start + colours.Count * step + 6, y + 4, high);
    }
}
