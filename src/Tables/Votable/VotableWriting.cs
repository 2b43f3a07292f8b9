using System.Globalization;
using System.Security;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The XML round the rows of a VOTable that we write. Our Parquet files hold it too.</summary>
internal static class VotableWriting
{
    public const string Footer = "</TABLE>\n</RESOURCE>\n</VOTABLE>\n";

    /// <summary>A document up to its DATA, as long for one number of rows as for any other.</summary>
    public static string Header(string name, IReadOnlyList<Column> columns, long? rows)
    {
        string systems = string.Concat(columns.Select(column => column.Meaning).Distinct().Order().Select(SystemOf));
        string count = Attribute("nrows", rows?.ToString(CultureInfo.InvariantCulture));
        var text = new StringBuilder(
            $"""
            <?xml version="1.0" encoding="UTF-8"?>
            <VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3">
            <RESOURCE type="results">
            {systems}<TABLE{Attribute("name", name)}{count,-28}>

            """);
        foreach (var column in columns)
        {
            var (type, size) = column.Type switch
            {
                ColumnType.Int64 => ("long", null),
                ColumnType.Int32 => ("int", null),
                ColumnType.Int16 => ("short", null),
                ColumnType.Float64 => ("double", null),
                ColumnType.Float32 => ("float", null),
                ColumnType.Boolean => ("boolean", null),
                ColumnType.Word => ("char", "*"),
                _ => ("unicodeChar", (string?)"*"),
            };
            text.Append("<FIELD").Append(Attribute("name", column.Name)).Append(Attribute("datatype", type))
                .Append(Attribute("arraysize", size)).Append(Attribute("unit", column.Unit)).Append(Attribute("ucd", column.Ucd))
                .Append(Attribute("ref", IdOf(column.Meaning))).Append('>')
                .Append(column.Description is null ? "" : $"<DESCRIPTION>{Escape(column.Description)}</DESCRIPTION>")
                .Append("</FIELD>\n");
        }

        return text.ToString();
    }

    private static string? IdOf(ColumnMeaning meaning) =>
        meaning == ColumnMeaning.Other ? null : $"{meaning}_system".ToLowerInvariant();

    /// <summary>A position's epoch is in its row, so COOSYS has none. Nor does a TIMESYS of years have an origin.</summary>
    private static string SystemOf(ColumnMeaning meaning) => meaning switch
    {
        ColumnMeaning.Place => $"<COOSYS ID=\"{IdOf(meaning)}\" system=\"{Column.Frame}\"/>\n",
        ColumnMeaning.Year => $"<TIMESYS ID=\"{IdOf(meaning)}\" timescale=\"{Column.TimeScale}\" refposition=\"BARYCENTER\"/>\n",
        ColumnMeaning.Time =>
            FormattableString.Invariant($"<TIMESYS ID=\"{IdOf(meaning)}\" timeorigin=\"{MissionTime.JulianDateAtZero}\" ")
            + $"timescale=\"{Column.TimeScale}\" refposition=\"TOPOCENTER\"/>\n",
        _ => "",
    };

    private static string Attribute(string name, string? value) => value is null ? "" : $" {name}=\"{Escape(value)}\"";

    private static string Escape(string text) =>
        SecurityElement.Escape(string.Concat(text.Select(letter => char.IsControl(letter) || letter >= '\uFFFE' ? ' ' : letter)));
}
