using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Finds a delimited file's header among its titles and comments, and with it the delimiter and decimal mark.</summary>
internal static class CsvHeader
{
    private const int TitleLines = 200, SampleLines = 200;

    private static ReadOnlySpan<byte> Delimiters => ",\t;| "u8;

    public static CsvTable Open(InputStream input, HashSet<string> names)
    {
        var lines = new LineBlocks(input);
        var header = Find(lines, names)
            ?? throw new InputException(
                $"{input.Path} has no header. Add a first line that names the columns, such as time,ra,dec,mag.");
        lines.Position = header.After;
        var dialect = new CsvDialect(header.Delimiter);
        InputColumn[] columns = [.. header.Cells.Select(ColumnNames.FromHeading)];
        ReadUnits(lines, dialect, columns);
        return new CsvTable(input, lines, dialect with { Point = DecimalMark(lines, dialect) }, columns, header.Line);
    }

    /// <summary>Of the lines before the first row of numbers, the one that has the most names that we know.</summary>
    private static Candidate? Find(LineBlocks lines, HashSet<string> names)
    {
        Candidate? best = null;
        for (int titles = 0; titles < TitleLines && lines.ReadLine() is { } line;)
        {
            bool comment = CsvDialect.IsComment(line);
            if (CsvDialect.IsEmpty(line))
            {
                continue;
            }

            titles += comment ? 0 : 1;
            Candidate? own = null;
            bool numbers = false;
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
                var candidate = new Candidate(line, delimiter, cells, known, comment, lines.Position);
                own = own is null || candidate.Rank.CompareTo(own.Rank) > 0 ? candidate : own;
            }

            if (!comment && numbers && own!.Known == 0)
            {
                if (best is { Known: > 0 })
                {
                    break;
                }
            }
            else if (own!.Beats(best))
            {
                best = own;
            }
        }

        return best;
    }

    /// <summary>VizieR and many people put a line of units under the names.</summary>
    private static void ReadUnits(LineBlocks lines, CsvDialect dialect, InputColumn[] columns)
    {
        var start = lines.Position;
        var cells = dialect.Split(lines.ReadLine()).ConvertAll(cell => cell.Trim('[', ']', '(', ')'));
        if (cells.Count > columns.Length || cells.Exists(IsNumber) || !cells.Exists(Units.IsKnown))
        {
            lines.Position = start;
            return;
        }

        for (int i = 0; i < cells.Count; i++)
        {
            columns[i] = Units.IsKnown(cells[i]) ? columns[i] with { Unit = cells[i] } : columns[i];
        }
    }

    private static byte DecimalMark(LineBlocks lines, CsvDialect dialect)
    {
        var start = lines.Position;
        int commas = 0, points = 0;
        for (int i = 0; i < SampleLines && lines.Position.Offset - start.Offset < 1 << 16 && lines.ReadLine() is { } line; i++)
        {
            if (!CsvDialect.IsComment(line) && line.Contains((byte)',') == (dialect.Delimiter != ',' || line.Contains((byte)'"')))
            {
                var marks = dialect.Split(line).Where(IsNumber).Select(cell => cell.LastOrDefault(letter => letter is '.' or ','))
                    .ToList();
                commas += marks.Count(mark => mark == ',');
                points += marks.Count(mark => mark == '.');
            }
            else
            {
                points += line.Contains((byte)'.') && !CsvDialect.IsComment(line) ? 1 : 0;
            }
        }

        lines.Position = start;
        return (byte)(commas > points ? ',' : '.');
    }

    private static bool IsNumber(string cell) =>
        cell.TrimStart('-', '+', '.') is [>= '0' and <= '9', ..]
        && cell.All(letter => char.IsAsciiDigit(letter) || ".,+-eE:".Contains(letter));

    private sealed record Candidate(byte[] Line, byte Delimiter, List<string> Cells, int Known, bool Comment, (int, long) After)
    {
        /// <summary>
        /// A header may be a comment, as numpy writes it, but a line that is none comes first. Words are rarely cells.
        /// </summary>
        public (bool, int, int) Rank => (Known > 1 && !Comment, 2 * Known - (Comment ? 1 : 0), Delimiter == ' ' ? 0 : Cells.Count);

        /// <summary>Of equal comments the last is the header, and of other equal lines the first.</summary>
        public bool Beats(Candidate? earlier) =>
            (Known > 0 || !Comment) && (earlier is null || Rank.CompareTo(earlier.Rank) >= (Comment ? 0 : 1));
    }
}
