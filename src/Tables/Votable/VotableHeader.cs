using System.Globalization;
using System.Security;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>A FIELD.</summary>
/// <param name="Null">The text that stands for null.</param>
internal sealed record VotableField(
    InputColumn About, string? Datatype, string? Arraysize, string? Reference, string? Null = null);

/// <summary>The description of a VOTable's first table (VOTable 1.4, Sects. 3 and 4).</summary>
/// <param name="HasData">The reader stands at the table's DATA.</param>
internal sealed record VotableHeader(List<VotableField> Fields, long? Rows, bool HasData)
{
    public const string Footer = "</TABLE>\n</RESOURCE>\n</VOTABLE>\n";

    /// <summary>In the order of <see cref="Primitive"/>.</summary>
    private static readonly string[] Datatypes =
    [
        "boolean", "bit", "unsignedByte", "short", "int", "long", "float", "double", "floatComplex", "doubleComplex",
        "char", "unicodeChar",
    ];

    public static VotableHeader Read(GuardedXml xml, string path, List<string> warnings)
    {
        if (!xml.NextElement() || xml.Name != "VOTABLE")
        {
            throw new InputException(
                $"{path} is XML or HTML, but not a VOTable. An archive may have sent an error page: open it and see.");
        }

        var systems = new VotableSystems(path);
        while (xml.NextElement() && xml.Name != "TABLE")
        {
            CheckStatus(xml, path, warnings);
            systems.Note(xml);
        }

        if (xml.Name != "TABLE")
        {
            throw new InputException($"{path} is a VOTable with no TABLE in it.");
        }

        var fields = new List<VotableField>();
        long? rows = long.TryParse(xml["nrows"], CultureInfo.InvariantCulture, out long count) ? count : null;
        var nulls = new Dictionary<string, string?>();
        using var text = new PooledList<char>();
        bool inField = false, more;
        for (int table = xml.Depth; (more = xml.NextElement(table)) && xml.Name != "DATA";)
        {
            inField = xml.Depth == table + 1 ? xml.Name == "FIELD" : inField;
            systems.Note(xml);
            if (inField && xml.Name == "FIELD")
            {
                fields.Add(new(new(xml["name"] ?? xml["ID"] ?? "", xml["unit"]), xml["datatype"], xml["arraysize"], xml["ref"]));
                Limits.Check(fields.Count, Limits.Columns, path, "columns");
            }
            else if (inField && xml.Name == "VALUES")
            {
                string? blank = xml["null"]?.Trim() ?? nulls.GetValueOrDefault(xml["ref"] ?? "");
                fields[^1] = fields[^1] with { Null = nulls[xml["ID"] ?? " "] = blank };
            }
            else if (inField && xml.Name == "DESCRIPTION")
            {
                xml.ReadText(text);
                fields[^1] = fields[^1] with { About = fields[^1].About with { Description = text.Span.ToString() } };
            }
        }

        return new(fields.ConvertAll(Completed), rows, more);

        VotableField Completed(VotableField field) => field with
        {
            About = systems.Apply(field.About, field.Reference) with
            {
                IsArray = Binary(field)?.Field is { } stored && stored.IsArray(variable: stored.Count < 0),
                Types = Binary(field)?.Field.Types ?? CellTypes.None,
            },
        };
    }

    /// <summary>An archive tells in an INFO, before or after the rows, that its query failed or was cut off.</summary>
    public static void CheckStatus(GuardedXml xml, string path, List<string> warnings)
    {
        string? status = xml.Name == "INFO" && xml["name"] == "QUERY_STATUS" ? xml["value"] : null;
        if (status == "ERROR")
        {
            throw new InputException(
                $"{path}, line {xml.Line}: the archive says that the query failed. Read its message there, and ask again.");
        }

        if (status == "OVERFLOW")
        {
            warnings.Add($"{path}: the archive stopped at its limit on rows, so the table is only part of the query's answer.");
        }
    }

    /// <summary>How a field is stored in BINARY and BINARY2, or null if its attributes make no sense.</summary>
    /// <returns>Also the values in one step of a variable array's count: 3 for the size 3x*.</returns>
    public static (BinaryField Field, long Step)? Binary(VotableField field)
    {
        string[] sizes = (string.IsNullOrWhiteSpace(field.Arraysize) ? "1" : field.Arraysize.Trim()).Split('x');
        bool variable = sizes[^1].EndsWith('*');
        double step = sizes.SkipLast(variable ? 1 : 0)
            .Aggregate(1.0, (product, size) => product * (uint.TryParse(size, out uint n) ? n : double.NaN));
        int type = Array.IndexOf(Datatypes, field.Datatype);
        long? blank = long.TryParse(field.Null, CultureInfo.InvariantCulture, out long value) ? value : null;
        double? realBlank = double.TryParse(field.Null, CultureInfo.InvariantCulture, out double real) ? real : null;
        int word = sizes.Length > 1 && field.Datatype is "char" or "unicodeChar" && int.TryParse(sizes[0], out int letters)
            ? letters
            : 0;
        var stored = new BinaryField((Primitive)type, variable ? -1 : (long)step)
        {
            Null = blank,
            RealNull = realBlank,
            WordLength = word,
        };
        return type < 0 || !(step <= Limits.LineBytes) ? null : (stored, (long)step);
    }

    /// <summary>A document up to its DATA, as long for one number of rows as for any other.</summary>
    public static string Write(string name, IReadOnlyList<Column> columns, long? rows)
    {
        var text = new StringBuilder(
            $"""
            <?xml version="1.0" encoding="UTF-8"?>
            <VOTABLE version="1.4" xmlns="http://www.ivoa.net/xml/VOTable/v1.3">
            <RESOURCE type="results">
            {string.Concat(columns.Select(column => column.Meaning).Distinct().Order().Select(SystemOf))}<TABLE{Attribute("name", name)}{Attribute("nrows", rows?.ToString(CultureInfo.InvariantCulture)),-28}>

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
