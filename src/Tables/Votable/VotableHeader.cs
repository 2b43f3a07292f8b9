using System.Globalization;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The description of a VOTable's first table (VOTable 1.4, Sects. 3 and 4).</summary>
/// <param name="HasData">The reader stands at the table's DATA.</param>
internal sealed record VotableHeader(List<VotableField> Fields, long? Rows, bool HasData)
{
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
                nulls[xml["ID"] ?? " "] = blank;
                fields[^1] = fields[^1] with { Null = blank };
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
                IsArray = field.Binary()?.Field is { } stored && stored.IsArray(variable: stored.Count < 0),
                Types = field.Binary()?.Field.Types ?? CellTypes.None,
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
}
