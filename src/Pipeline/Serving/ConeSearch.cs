using System.Text;
using System.Xml;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// IVOA Simple Cone Search 1.03, Sect. 2. It asks for VOTable 1.1, and for three columns marked in the words of UCD1.
/// </summary>
internal static class ConeSearch
{
    public const string MediaType = "text/xml;content=x-votable";

    private const string Space = "http://www.ivoa.net/xml/VOTable/v1.1";

    private static readonly Dictionary<string, string> MainColumns =
        new() { ["source_id"] = "ID_MAIN", ["ra"] = "POS_EQ_RA_MAIN", ["dec"] = "POS_EQ_DEC_MAIN" };

    /// <summary>Some clients count right ascension from −180.</summary>
    public static Cone ConeOf(Func<string, string?> parameter) => new(
        Cone.Number("RA", parameter("RA"), "degrees", -360, 360),
        Cone.Number("DEC", parameter("DEC"), "degrees", -90, 90),
        Cone.Number("SR", parameter("SR"), "degrees", 0, 180));

    /// <summary>VERB=1 asks for the fewest columns. Otherwise there are all, as in an export.</summary>
    public static bool IsBrief(string? verb) => verb switch
    {
        "1" => true,
        null or "" or "2" or "3" => false,
        _ => throw new InputException($"VERB must be 1, 2 or 3, not '{TextEncoding.Excerpt(verb)}'."),
    };

    public static byte[] Error(string message) => Document(xml =>
    {
        Start(xml, "INFO", ("ID", "Error"), ("name", "Error"), ("value", Legal(message))).WriteEndElement();
        Start(xml, "RESOURCE");
    });

    public static byte[] Table(TableBatch table, bool brief) => Document(xml =>
    {
        int[] shown =
            [.. Enumerable.Range(0, table.Columns.Count).Where(c => !brief || MainColumns.ContainsKey(table.Columns[c].Name))];
        Start(xml, "COOSYS", ("ID", "system"), ("system", Column.Frame)).WriteEndElement();
        Start(xml, "RESOURCE", ("type", "results"));
        Start(xml, "TABLE", ("name", "sources"));
        Array.ForEach(shown, c => WriteField(xml, table.Columns[c]));
        Start(xml, "DATA");
        Start(xml, "TABLEDATA");
        for (int row = 0; row < table.Rows; row++)
        {
            xml.WriteWhitespace("\n");
            Start(xml, "TR");
            foreach (int column in shown)
            {
                xml.WriteElementString("TD", Space, Cell(table, column, row));
            }

            xml.WriteEndElement();
        }
    });

    /// <summary>The elements that are left open are closed at the end.</summary>
    private static byte[] Document(Action<XmlWriter> write)
    {
        using var bytes = new MemoryStream();
        using (var xml = XmlWriter.Create(bytes, new()
        {
            Encoding = new UTF8Encoding(false),
            NewLineHandling = NewLineHandling.Entitize,
        }))
        {
            write(Start(xml, "VOTABLE", ("version", "1.1")));
            xml.WriteEndDocument();
        }

        return bytes.ToArray();
    }

    private static XmlWriter Start(XmlWriter xml, string element, params ReadOnlySpan<(string Name, string? Value)> attributes)
    {
        xml.WriteStartElement(element, Space);
        foreach (var (name, value) in attributes)
        {
            if (value is not null)
            {
                xml.WriteAttributeString(name, value);
            }
        }

        return xml;
    }

    private static void WriteField(XmlWriter xml, Column column)
    {
        string type = column.IsIdentifier() ? "char" : column.Type switch
        {
            ColumnType.Int64 => "long",
            ColumnType.Float64 => "double",
            ColumnType.Float32 => "float",
            ColumnType.Boolean => "boolean",
            ColumnType.Word => "char",
            _ => "unicodeChar",
        };
        Start(
            xml, "FIELD", ("name", column.Name), ("datatype", type), ("arraysize", type is "char" or "unicodeChar" ? "*" : null),
            ("unit", column.Unit), ("ucd", MainColumns.GetValueOrDefault(column.Name) ?? column.Ucd),
            ("ref", column.Meaning == ColumnMeaning.Place ? "system" : null));
        xml.WriteElementString("DESCRIPTION", Space, column.Description);
        xml.WriteEndElement();
    }

    private static string Cell(TableBatch table, int c, int row)
    {
        Span<byte> digits = stackalloc byte[NumberWriter.MaxLength];
        var column = table.Columns[c];
        return column.Type switch
        {
            ColumnType.Word => column.Words![table.Bytes(c)[row]],
            ColumnType.Text => Legal(table.Texts(c)[row] ?? ""),
            ColumnType.Boolean => table.Bytes(c)[row] != 0 ? "T" : "F",
            _ => Encoding.ASCII.GetString(digits[..table.WriteNumber(c, row, digits)]),
        };
    }

    /// <summary>XML has no way to write most control characters.</summary>
    private static string Legal(string text) =>
        string.Concat(text.EnumerateRunes()
            .Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune));
}
