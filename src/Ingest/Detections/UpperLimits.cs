using System.Text.RegularExpressions;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Tells a row that says how faint a source must have been from a detection that has lost its position.</summary>
internal sealed partial class UpperLimits
{
    private readonly int[] limits;
    private readonly int mag;

    public UpperLimits(ColumnFinder columns)
    {
        mag = columns.Names.IndexOf("mag");
        limits = [.. columns.Table.Columns.Index().Where(column => IsLimit(column.Item)).ToList()
            .Select(column => columns.Add(column.Item.Name, new(column.Index, CellKind.Text)))];
    }

    /// <summary>
    /// Whether a table has nothing but non-detections, as brokers serve them: limits, and no sign of a position or magnitude.
    /// </summary>
    public static bool AreAllOf(Headers headers) =>
        ((string[])["ra", "dec", "mag"]).All(name =>
            !headers.Has(name) && HeaderGuess.For(name, headers.Table.Columns).Header == HeaderGuess.NoGuess)
        && headers.Table.Columns.Any(IsLimit);

    /// <summary>A limit with no magnitude other than itself; a flag that is set; or a magnitude such as &gt;20.4.</summary>
    public bool Has(CellBatch cells, int row)
    {
        double measured = Plausible.MagOrNaN(cells.Real(mag, row));
        foreach (int column in limits)
        {
            var text = cells.Columns[column].Utf8Text(row);
            double flag = text is [(byte)'<' or (byte)'>'] ? 1 : NumberSpellings.ReadFlag(text);
            double limit = NumberSpellings.ReadReal(text, text.Contains((byte)',') ? (byte)',' : (byte)'.');
            if (flag == 1 || (flag != 0 && double.IsFinite(limit) && (double.IsNaN(measured) || measured == limit)))
            {
                return true;
            }
        }

        return mag >= 0 && cells.Columns[mag].Unreadable.GetValueOrDefault(row) is ['<' or '>', ..];
    }

    private static bool IsLimit(InputColumn column) =>
        !column.IsBookkeeping && LimitWords().IsMatch(HeaderGuess.Words(column.Name));

    /// <summary>VizieR's l_mag holds &lt; or &gt;.</summary>
    [GeneratedRegex(@"\blim|lim(it)?\b|maglim|upper|depth|\bul\b|\bnon ?det|^l \w*mag$")]
    private static partial Regex LimitWords();
}
