namespace Gaia.Xm.Tables;

/// <summary>
/// The headers that come among the rows, where files have been joined end to end. One that differs would have the rows after it
/// misread.
/// </summary>
/// <param name="usualNames">Names that mark a line as a header, though the first header lacks them.</param>
internal sealed class LaterHeaders(
    CsvDialect dialect, byte[] firstLine, IReadOnlyList<InputColumn> columns, HashSet<string> usualNames)
{
    private readonly List<InputColumn> first = Headings(dialect, firstLine);
    private readonly HashSet<string> ownNames =
        [.. columns.Select(column => ColumnNames.Normalize(column.Name)).Where(name => name != "")];

    /// <summary>The first header's YAML, in an ECSV file.</summary>
    public string? Yaml { get; init; }

    public string FirstLine => TextEncoding.Excerpt(TextEncoding.Decode(firstLine));

    /// <summary>A quick test that most rows pass: they hold a number with two decimals or more, and are no comment.</summary>
    public static bool IsSurelyRow(ReadOnlySpan<byte> line) =>
        line.IndexOf((byte)'.') is > 0 and int point && line[0] is > (byte)' ' and not (byte)'#' && point + 2 < line.Length
        && char.IsAsciiDigit((char)line[point - 1]) && char.IsAsciiDigit((char)line[point + 1])
        && char.IsAsciiDigit((char)line[point + 2]);

    /// <summary>
    /// Whether a line that is not empty belongs to a header, and if so whether it says what the first header does.
    /// </summary>
    public (bool IsHeader, bool Agrees) Judge(ReadOnlySpan<byte> line)
    {
        bool comment = CsvDialect.IsComment(line);
        if (comment && Yaml is not null)
        {
            return (true, line.IndexOf("unit: "u8) < 0
                || Yaml.Contains(TextEncoding.Decode(line.Trim("# \t\r"u8)), StringComparison.Ordinal));
        }

        bool repeated = line.TrimEnd((byte)'\r').SequenceEqual(firstLine);
        return repeated || HasNumber(line) ? (comment || repeated, true) : JudgeWords(line, comment);
    }

    private (bool IsHeader, bool Agrees) JudgeWords(ReadOnlySpan<byte> line, bool comment)
    {
        var cells = Headings(dialect, line);
        string[] words = [.. cells.Select(cell => ColumnNames.Normalize(cell.Name))];
        if (UnitsLine.Read(dialect, line, columns) is { } units)
        {
            return (true, units.Index().All(unit => unit.Item is null || unit.Item == columns[unit.Index].Unit));
        }

        int known = words.Distinct().Count(word => ownNames.Contains(word) || usualNames.Contains(word));
        bool same = cells.Count == first.Count && cells.Zip(first).All(pair =>
            ColumnNames.Same(pair.First.Name, pair.Second.Name) && pair.First.Unit == pair.Second.Unit);
        bool mostlyOwn = words.Length >= first.Count && 2 * words.Count(ownNames.Contains) > words.Length;
        bool header = same || (known >= 2 && (!comment || mostlyOwn));
        return (header || comment, same || !header);
    }

    private static List<InputColumn> Headings(CsvDialect dialect, ReadOnlySpan<byte> line) =>
        [.. dialect.Split(line.TrimStart("#\uFEFF "u8)).Select(ColumnNames.FromHeading).Reverse()
            .SkipWhile(cell => cell.Name == "").Reverse()];

    private bool HasNumber(ReadOnlySpan<byte> line)
    {
        for (int at = 0; at < line.Length && (at = dialect.NextCell(line, at, out var cell, out _)) >= 0; at++)
        {
            if (cell.Trim("+-. \r"u8) is [>= (byte)'0' and <= (byte)'9', ..] number && char.IsAsciiDigit((char)number[^1]))
            {
                return true;
            }
        }

        return false;
    }
}
