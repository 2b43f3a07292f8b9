using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Finds a delimited file's header among its titles and comments, and with it the delimiter and decimal mark.</summary>
internal static class CsvHeader
{
    private const int TitleLines = 200, SampleLines = 200;

    private static ReadOnlySpan<byte> Delimiters => ",\t;| "u8;

    public static CsvTable Open(InputStream input, LineBlocks lines, HashSet<string> names)
    {
        var comments = new VizierComments();
        var header = Find(lines, names, comments)
            ?? throw new InputException(
                $"{input.Path} has no header. Add a first line that names the columns, such as time,ra,dec,mag.");
        lines.Position = header.After;
        var dialect = new CsvDialect(header.Delimiter);
        InputColumn[] columns = [.. header.Cells.Select(ColumnNames.FromHeading).Select(comments.Apply)];
        var alignment = header.Delimiter == ' ' ? Alignment.Find(header.Line, Sample(lines, rules: true)) : null;
        alignment = alignment?.Columns == columns.Length ? alignment : null;
        ReadUnits(input, lines, dialect, alignment, columns);
        var rows = Sample(lines, rules: false);

        // Pandas and DuckDB write a list in brackets.
        foreach (var (index, cell) in dialect.Split(rows.FirstOrDefault()).Take(columns.Length).Index())
        {
            columns[index] = columns[index] with { IsArray = cell is ['[', .., ']'] };
        }

        dialect = dialect with { Point = DecimalMark(rows, dialect) };
        return new CsvTable(input, lines, dialect, columns, new(dialect, header.Line, columns, names)) { Alignment = alignment };
    }

    public static bool IsNumber(string cell) =>
        cell.TrimStart('-', '+', '.') is [>= '0' and <= '9', ..]
        && cell.All(letter => char.IsAsciiDigit(letter) || ".,+-eE:".Contains(letter));

    /// <summary>Of the lines before the first row of numbers, the one that has the most names that we know.</summary>
    private static HeaderLine? Find(LineBlocks lines, HashSet<string> names, VizierComments comments)
    {
        HeaderLine? best = null;
        for (int titles = 0; titles < TitleLines && lines.ReadLine() is { } line;)
        {
            bool comment = CsvDialect.IsComment(line);
            if (CsvDialect.IsEmpty(line))
            {
                continue;
            }

            comments.Note(line);
            titles += comment ? 0 : 1;
            HeaderLine? own = null;
            bool numbers = false, units = line.AsSpan().StartsWith("#Column"u8);
            foreach (byte delimiter in Delimiters)
            {
                if (delimiter != ',' && !line.Contains(delimiter))
                {
                    continue;
                }

                var cells = new CsvDialect(delimiter).Split(line.AsSpan().TrimStart(comment ? "# \t"u8 : []));
                int known = cells.Select(cell => ColumnNames.Normalize(ColumnNames.FromHeading(cell).Name)).Distinct()
                    .Count(names.Contains);
                numbers |= 2 * cells.Count(IsNumber) > cells.Count(cell => cell.Length > 0);
                units |= best is not null && UnitsLine.IsNoHeader(cells);
                var candidate = new HeaderLine(line, delimiter, cells, known, comment, lines.Position);
                own = own is null || candidate.Rank.CompareTo(own.Rank) > 0 ? candidate : own;
            }

            if (!comment && numbers && own!.Known == 0)
            {
                if (best is { Known: > 0 })
                {
                    break;
                }
            }
            else if (!units && own!.Beats(best))
            {
                best = own;
            }
        }

        return best;
    }

    /// <summary>The first rows, which stay to be read.</summary>
    /// <param name="rules">With the lines of dashes that mark out each column.</param>
    private static List<byte[]> Sample(LineBlocks lines, bool rules)
    {
        var (start, sample) = (lines.Position, new List<byte[]>());
        for (int i = 0; i < SampleLines && lines.Position.Offset - start.Offset < 1 << 16 && lines.ReadLine() is { } line; i++)
        {
            if (!CsvDialect.IsComment(line)
                && (!CsvDialect.IsEmpty(line) || (rules && line.AsSpan().Trim((byte)' ').Contains((byte)' '))))
            {
                sample.Add(line);
            }
        }

        lines.Position = start;
        return sample;
    }

    /// <summary>The units may come after a rule or a comment.</summary>
    private static void ReadUnits(
        InputStream input, LineBlocks lines, CsvDialect dialect, Alignment? alignment, InputColumn[] columns)
    {
        var start = lines.Position;
        byte[]? line;
        List<string?>? units = null;
        while ((line = lines.ReadLine()) is not null && lines.Position.Line - start.Line < TitleLines)
        {
            units = UnitsLine.Read(dialect, line, columns);
            if (units is not null || !(CsvDialect.IsEmpty(line) || CsvDialect.IsComment(line)))
            {
                break;
            }
        }

        if (units is null)
        {
            lines.Position = start;
            return;
        }

        if (dialect.Delimiter == ' ' && units.Count < columns.Length)
        {
            units = alignment is not null
                ? [.. columns.Select((_, i) => TextEncoding.Decode(alignment.Cell(line, i)).Trim(' ', '(', ')', '[', ']'))]
                : throw new InputException(
                    $"{input.Path}, line {lines.Position.Line - 1}: there are {units.Count} units for {columns.Length} columns, "
                    + "and no telling whose they are. Write - for a column that has none.");
        }

        for (int i = 0; i < units.Count; i++)
        {
            columns[i] = Units.IsStated(units[i]) ? columns[i] with { Unit = units[i] } : columns[i];
        }
    }

    private static byte DecimalMark(List<byte[]> rows, CsvDialect dialect)
    {
        int commas = 0, points = 0;
        foreach (byte[] line in rows)
        {
            if (line.Contains((byte)',') == (dialect.Delimiter != ',' || line.Contains((byte)'"')))
            {
                var marks = dialect.Split(line).Where(IsNumber).Select(cell => cell.LastOrDefault(letter => letter is '.' or ','))
                    .ToList();
                commas += marks.Count(mark => mark == ',');
                points += marks.Count(mark => mark == '.');
            }
            else
            {
                points += line.Contains((byte)'.') ? 1 : 0;
            }
        }

        return (byte)(commas > points ? ',' : '.');
    }

    private sealed record HeaderLine(byte[] Line, byte Delimiter, List<string> Cells, int Known, bool Comment, (int, long) After)
    {
        /// <summary>
        /// A header may be a comment, as numpy writes it, but a line that is none comes first. Words are rarely cells.
        /// </summary>
        public (bool, int, int) Rank =>
            (Known > 1 && !Comment, 2 * Known - (Comment ? 1 : 0), Delimiter == ' ' ? 0 : Cells.Count);

        /// <summary>Of equal comments the last is the header, and of other equal lines the first.</summary>
        public bool Beats(HeaderLine? earlier) =>
            (Known > 0 || !Comment) && (earlier is null || Rank.CompareTo(earlier.Rank) >= (Comment ? 0 : 1));
    }
}
