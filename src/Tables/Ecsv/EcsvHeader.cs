using System.Text;
using System.Text.Json;
using Gaia.Xm.Core;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Gaia.Xm.Tables;

/// <summary>ECSV (astropy's APE 6): YAML in comment lines, and then a delimited table.</summary>
internal static class EcsvHeader
{
    public static CsvTable Open(InputStream input)
    {
        var lines = new LineBlocks(input);
        var yaml = new StringBuilder();
        byte[]? line;
        while ((line = lines.ReadLine()) is not null && (CsvDialect.IsComment(line) || CsvDialect.IsEmpty(line)))
        {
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

        var (delimiter, columns) = Parse(yaml.ToString(), input.Path);
        var dialect = new CsvDialect(delimiter);
        var names = dialect.Split(line);
        return names.Count == columns.Count && names.Zip(columns).All(pair => ColumnNames.Same(pair.First, pair.Second.Name))
            ? new CsvTable(input, lines, dialect, [.. columns], line)
            : throw input.Damaged(
                $"the names on line {lines.Position.Line - 1} are not the {columns.Count} that its ECSV header declares");
    }

    /// <summary>Goes by the parser's events, so that no tag is acted on and no alias is expanded.</summary>
    public static (byte Delimiter, List<InputColumn> Columns) Parse(string yaml, string path)
    {
        var parser = new Parser(new StringReader(yaml));
        var columns = new List<InputColumn>();
        var anchors = new Dictionary<AnchorName, string>();
        var origins = new Dictionary<string, double?>();
        byte delimiter = (byte)' ';
        try
        {
            parser.Consume<StreamStart>();
            parser.Consume<DocumentStart>();
            Node("", 0);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            throw new InputException($"{path} is damaged: the YAML of its header cannot be read. {error.Message}", error);
        }

        return (delimiter, columns.ConvertAll(column => column with { TimeOriginJd = origins.GetValueOrDefault($".{column.Name}") }));

        string? Node(string place, int depth)
        {
            Limits.Check(depth, Limits.Nesting, path, "levels of nesting");
            Limits.Check(columns.Count, Limits.Columns, path, "columns");
            switch (parser.Consume<ParsingEvent>())
            {
                case Scalar scalar:
                    return anchors[scalar.Anchor] = scalar.Value;
                case AnchorAlias alias:
                    return anchors.GetValueOrDefault(alias.Value);
                case SequenceStart:
                    while (!parser.TryConsume<SequenceEnd>(out _))
                    {
                        Node(place, depth + 1);
                    }

                    return null;
                case MappingStart:
                    var values = new Dictionary<string, string?>();
                    while (!parser.TryConsume<MappingEnd>(out _))
                    {
                        string key = Node("?", depth + 1) ?? "";
                        values[key] = Node(depth == 0 ? key : $".{key}", depth + 1);
                    }

                    if (place == "datatype")
                    {
                        columns.Add(new(values.GetValueOrDefault("name") ?? "", values.GetValueOrDefault("unit")));
                    }

                    // Astropy says in its metadata, under the column's name, how it has written a Time.
                    if (values.GetValueOrDefault("format") is "mjd" or "jd")
                    {
                        origins[place] = values["format"] == "mjd" ? InputColumn.MjdOriginJd : 0;
                    }

                    delimiter = depth == 0 && values.GetValueOrDefault("delimiter") is [< '\x7F' and var mark]
                        ? (byte)mark
                        : delimiter;
                    return null;
                default:
                    throw new YamlException("A value is missing.");
            }
        }
    }

    public static string Write(string name, IReadOnlyList<Column> columns)
    {
        var header = new StringBuilder("# %ECSV 1.0\n# ---\n# delimiter: ','\n# datatype:\n");
        foreach (var column in columns)
        {
            string type = column.Type switch
            {
                ColumnType.Int64 => "int64",
                ColumnType.Float64 => "float64",
                ColumnType.Float32 => "float32",
                ColumnType.Boolean => "bool",
                _ => "string",
            };
            header.Append("# - name: ").Append(Quote(column.Name)).Append("\n#   datatype: ").Append(type).Append('\n')
                .Append(column.Unit is null ? "" : $"#   unit: {Quote(column.Unit)}\n")
                .Append(column.Description is null ? "" : $"#   description: {Quote(column.Description)}\n")
                .Append(column.Ucd is null ? "" : $"#   meta: {{ucd: {Quote(column.Ucd)}}}\n");
        }

        return header.Append("# meta: {name: ").Append(Quote(name)).Append("}\n").ToString();
    }

    /// <summary>A JSON string is also a YAML string.</summary>
    private static string Quote(string text) =>
        $"\"{JsonEncodedText.Encode(text, System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
