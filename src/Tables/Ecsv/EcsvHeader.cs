using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>ECSV (astropy's APE 6): YAML in comment lines, and then a delimited table.</summary>
internal static class EcsvHeader
{
    private const int QueryLines = 1000;

    public static CsvTable Open(InputStream input, HashSet<string> names)
    {
        var lines = new LineBlocks(input);
        var yaml = new StringBuilder();
        var start = lines.Position;
        byte[]? line;
        while ((line = lines.ReadLine()) is not null && (CsvDialect.IsComment(line) || CsvDialect.IsEmpty(line)))
        {
            start = lines.Position;

            // A line that starts with ## is a comment on the header.
            string text = TextEncoding.Decode(line).TrimStart();
            if (text is ['#', not '#', ..] && !text.Contains("%ECSV", StringComparison.Ordinal))
            {
                yaml.Append(text.AsSpan(text[1] == ' ' ? 2 : 1)).Append('\n');
            }
        }

        if (line is null)
        {
            throw input.CutShort("it ends within its ECSV header");
        }

        // The Gaia archive copies a query in as it was typed, so that the rest is no YAML, and its further lines may have no #.
        string header = yaml.ToString();
        int query = header.IndexOf("\n  QUERY:", StringComparison.Ordinal);
        bool cut = query >= 0 && header.AsSpan(0, query).Contains("datatype:", StringComparison.Ordinal)
            && !header.Contains(YamlColumns.AstropyObjects, StringComparison.Ordinal);
        var root = Parse(cut ? header[..query] : header, input.Path);
        var columns = YamlColumns.Read(root, input.Path);
        var dialect = new CsvDialect(root["delimiter"]?.Text is [< '\x7F' and var mark] ? (byte)mark : (byte)' ');
        lines.Position = start;
        line = FindNames(lines, dialect, columns, cut ? QueryLines : 1)
            ?? throw input.Damaged($"the names on line {start.Line} are not the {columns.Count} that its ECSV header declares");
        return new CsvTable(input, lines, dialect, [.. columns], new(dialect, line, columns, names) { Yaml = header });
    }

    public static YamlNode Parse(string yaml, string path)
    {
        try
        {
            return YamlNode.Parse(yaml, path);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{path} is damaged: the YAML of its header cannot be read. {error.Message}", error);
        }
    }

    /// <summary>A query may itself list the columns on one line, but then the next line is not a row.</summary>
    private static byte[]? FindNames(LineBlocks lines, CsvDialect dialect, List<InputColumn> columns, int within)
    {
        for (int tried = 0; tried < within && lines.ReadLine() is { } line; tried++)
        {
            var cells = dialect.Split(line);
            if (cells.Count == columns.Count && cells.Zip(columns).All(pair => ColumnNames.Same(pair.First, pair.Second.Name)))
            {
                var after = lines.Position;
                string next = TextEncoding.Decode(lines.ReadLine()).Trim() + " ";
                bool inQuery = within > 1 && next.StartsWith("from ", StringComparison.OrdinalIgnoreCase);
                lines.Position = after;
                if (!inQuery)
                {
                    return line;
                }
            }
        }

        return null;
    }
}
