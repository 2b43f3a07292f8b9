using System.Text;
using System.Text.Json;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The header of an ECSV file that we write.</summary>
internal static class EcsvWriting
{
    public static string Header(string name, IReadOnlyList<Column> columns)
    {
        var header = new StringBuilder("# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n");
        foreach (var column in columns)
        {
            string type = column.Type switch
            {
                ColumnType.Int64 => "int64",
                ColumnType.Int32 => "int32",
                ColumnType.Int16 => "int16",
                ColumnType.Float64 => "float64",
                ColumnType.Float32 => "float32",
                ColumnType.Boolean => "bool",
                _ => "string",
            };
            header.Append("# - name: ").Append(Quote(column.Name)).Append("\n#   datatype: ").Append(type).Append('\n')
                .Append(column.Unit is null ? "" : $"#   unit: {Quote(column.Unit)}\n")
                .Append(column.Description is null ? "" : $"#   description: {Quote(column.Description)}\n")
                .Append(column.Ucd is null ? "" : $"#   meta: {{ucd: {Quote(column.Ucd)}{SystemOf(column)}}}\n");
        }

        // Astropy carries these keywords into a FITS file, and makes a Time of the origin.
        string times = !columns.Any(column => column.Meaning == ColumnMeaning.Time) ? "" : FormattableString.Invariant(
            $$"""
            #   TIMESYS: {{Column.TimeScale}}
            #   MJDREF: {{MissionTime.MjdAtZero:F1}}
            #   TIMEUNIT: d
            #   time_origin: !astropy.time.Time {format: jd, jd1: {{MissionTime.JulianDateAtZero}}, jd2: 0.0, scale: tcb}

            """);
        string frame = columns.Any(column => column.Meaning == ColumnMeaning.Place) ? $"#   RADESYS: {Column.Frame}\n" : "";
        return header.Append("# meta:\n#   name: ").Append(Quote(name)).Append('\n').Append(times).Append(frame).ToString();
    }

    /// <summary>In the keys of STILTS and the Gaia archive.</summary>
    private static string SystemOf(Column column) => column.Meaning switch
    {
        ColumnMeaning.Place => $", CoosysSystem: {Column.Frame}",
        ColumnMeaning.Year => $", TimesysTimescale: {Column.TimeScale}, TimesysRefposition: BARYCENTER",
        ColumnMeaning.Time => FormattableString.Invariant($", TimesysTimeorigin: '{MissionTime.JulianDateAtZero}'")
            + $", TimesysTimescale: {Column.TimeScale}, TimesysRefposition: TOPOCENTER",
        _ => "",
    };

    /// <summary>A JSON string is also a YAML string.</summary>
    private static string Quote(string text) =>
        $"\"{JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
