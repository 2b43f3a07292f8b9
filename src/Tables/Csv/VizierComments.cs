namespace Gaia.Xm.Tables;

/// <summary>
/// The comments above the names in VizieR's delimited downloads, which hold the frames, epochs and descriptions.
/// </summary>
internal sealed class VizierComments
{
    private readonly List<SkyFrame> frames = [];
    private readonly Dictionary<string, string> descriptions = [];

    /// <summary>
    /// Such as "#Coosys H_2016.000: ICRS", "#Coosys J2000: eq_FK5 J2000" and "#Column NAME (FORMAT) DESCRIPTION".
    /// </summary>
    public void Note(ReadOnlySpan<byte> line)
    {
        string text = line.StartsWith("#Co"u8) ? TextEncoding.Decode(line) : "";
        switch (text.Split([' ', '\t'], 4, StringSplitOptions.RemoveEmptyEntries))
        {
            case ["#Coosys", var id, var system, .. var equinox] when frames.Count < Limits.Nesting:
                double? epoch = id.TrimEnd(':').Split('_') is [_, var year] ? SkyFrame.Year(year) : null;
                frames.Add(new(system, SkyFrame.Year(equinox.FirstOrDefault()), epoch));
                break;
            case ["#Column", var name, _, var description]:
                descriptions[name] = description;
                break;
        }
    }

    /// <summary>The lines do not say which frame is a column's, but its name mostly does.</summary>
    public InputColumn Apply(InputColumn column)
    {
        string? system = column.Name.Contains("ICRS", StringComparison.Ordinal) ? "ICRS"
            : column.Name.Contains("2000", StringComparison.Ordinal) ? "eq_FK5"
            : null;
        var fitting = frames.Where(frame => system is null ? frame.IsEquatorial : frame.System == system).Distinct().ToList();

        // The J2000 of the positions that VizieR computes is listed beside the table's own, which has the epoch.
        fitting = fitting.Count > 1 && column.Name is not ['_', ..] ? fitting.FindAll(frame => frame.Epoch is not null) : fitting;
        var own = fitting is [var sole] ? sole : null;
        return column with { Description = descriptions.GetValueOrDefault(column.Name), Frame = own };
    }
}
