using System.Globalization;
using System.Text;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Torra et al. (2021), Sect. 3: the regions round bright sources in which detections are likely to be spurious.
/// </summary>
public sealed class SpikeRegions
{
    /// <summary>No box goes further from its source, along or across scan: the height of the focal plane.</summary>
    internal const double MaxOffsetArcsec = 2500;

    private const string Preamble = """
        # Regions of spurious detections round bright sources, for `gaia-xm run --regions`.
        # [[spikes]] lie round the source on the sky; [[ghosts]] lie round its place on the focal plane, in the other telescope.
        # A detection is a suspect if the source's magnitude is in source_mag, its own is in detection_mag, and it lies in a box.
        # A box is [along-scan from, to, across-scan from, to], in arcseconds from the source. Along scan is positive towards
        # the scan angle, where detections come later; across scan is positive 90 degrees before it (west, when scanning north).
        format = 1

        """;

    private static SpikeRegions? builtIn;

    internal SpikeRegions(SpikeRegion[] spikes, SpikeRegion[] ghosts) => (Spikes, Ghosts) = (spikes, ghosts);

    /// <summary>What <c>gaia-xm calibrate</c> finds on the simulator's sky. They are not ESA's regions.</summary>
    public static SpikeRegions BuiltIn => builtIn ??= LoadBuiltIn();

    internal SpikeRegion[] Spikes { get; }

    internal SpikeRegion[] Ghosts { get; }

    /// <exception cref="Core.InputException">The text is malformed. The message names the file and the line.</exception>
    public static SpikeRegions Parse(string toml, string fileName) => new RegionsParser(toml, fileName).Parse();

    public string ToToml()
    {
        var text = new StringBuilder(Preamble);
        Append(text, "spikes", Spikes);
        Append(text, "ghosts", Ghosts);
        return text.ToString();
    }

    private static void Append(StringBuilder text, string table, SpikeRegion[] regions)
    {
        var plain = CultureInfo.InvariantCulture;
        foreach (var (source, detection, boxes, note) in regions)
        {
            text.Append(plain, $"\n[[{table}]]{(note.Length > 0 ? "  # " : "")}{note}\n");
            text.Append(plain, $"source_mag = [{source.Brightest}, {source.Faintest}]\n");
            text.Append(plain, $"detection_mag = [{detection.Brightest}, {detection.Faintest}]\nboxes = [\n");
            foreach (var box in boxes)
            {
                text.Append(plain, $"  [{box.AlFrom}, {box.AlTo}, {box.AcFrom}, {box.AcTo}],\n");
            }

            text.Append("]\n");
        }
    }

    private static SpikeRegions LoadBuiltIn()
    {
        using var reader = new StreamReader(typeof(SpikeRegions).Assembly.GetManifestResourceStream("built-in.toml")!);
        return Parse(reader.ReadToEnd(), "the built-in regions");
    }
}
