using System.Globalization;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The COOSYS and TIMESYS elements before a table's rows (VOTable 1.4, Sects. 3.4 and 3.5).</summary>
internal sealed class VotableSystems(string path)
{
    private readonly Dictionary<string, SkyFrame> frames = [];
    private readonly Dictionary<string, double?> origins = [];
    private double? epoch;

    public static double? OriginOf(string? timeorigin) => timeorigin?.Trim() switch
    {
        "MJD-origin" => InputColumn.MjdOriginJd,
        "JD-origin" => 0,
        var text => double.TryParse(text, CultureInfo.InvariantCulture, out double jd) && double.IsFinite(jd) ? jd : null,
    };

    public void Note(GuardedXml xml)
    {
        switch (xml.Name)
        {
            case "COOSYS":
                frames[xml["ID"] ?? ""] = new(xml["system"], Year(xml, "equinox"), Year(xml, "epoch"));
                break;
            case "TIMESYS":
                origins[xml["ID"] ?? ""] =
                    xml["timeorigin"] is { } origin ? OriginOf(origin) ?? throw Unreadable(xml, "timeorigin") : null;
                break;
            case "PARAM" when ColumnNames.Same(xml["name"] ?? "", "ref_epoch"):
                epoch = Year(xml, "value");
                break;
        }

        Limits.Check(frames.Count + origins.Count, Limits.Columns, path, "systems of coordinates and time");
    }

    /// <summary>A FIELD that refers to no system has the document's, if the document has only one of the kind.</summary>
    public InputColumn Apply(InputColumn column, string? reference)
    {
        var equatorial = frames.Values.Where(frame => frame.IsEquatorial).Distinct().Take(2).ToList();
        var frame = frames.GetValueOrDefault(reference ?? " ") ?? (equatorial is [var sole] ? sole : null);
        return column with
        {
            Frame = epoch is null ? frame : new(frame?.System, frame?.Equinox, epoch),
            TimeOriginJd = origins.GetValueOrDefault(reference ?? " "),
            Clock = origins.Count == 1 && !origins.ContainsKey(reference ?? " ") && origins.Values.First() is { } origin
                ? new(origin, null)
                : null,
        };
    }

    private double? Year(GuardedXml xml, string attribute) =>
        string.IsNullOrWhiteSpace(xml[attribute]) ? null : SkyFrame.Year(xml[attribute]) ?? throw Unreadable(xml, attribute);

    private InputException Unreadable(GuardedXml xml, string attribute) => new(
        $"{path}, line {xml.Line}: the {attribute} '{TextEncoding.Excerpt(xml[attribute]!)}' of its {xml.Name} cannot be read. "
        + $"Expected such as {(attribute == "timeorigin" ? "2455197.5 or MJD-origin" : "J2016.0")}.");
}
