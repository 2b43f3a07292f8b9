namespace Gaia.Xm.Tables;

/// <summary>
/// An IPAC table: keyword lines that start with \, up to four header lines whose bars mark the columns, and the rows.
/// </summary>
internal sealed class IpacTable : FixedWidthTable
{
    private const byte Bar = (byte)'|';

    private readonly List<byte[]> header = [];
    private readonly int[] bars;
    private readonly string[] nulls;
    private readonly long declaredRows;

    public IpacTable(InputStream input, LineBlocks lines)
        : base(input, lines)
    {
        var start = lines.Position;
        for (; lines.ReadLine() is { } line && (line is [Bar, ..] || IsRemark(line)); start = lines.Position)
        {
            if (line is [Bar, ..])
            {
                header.Add(TextEncoding.ByteForLetter(line).ToArray());
            }
            else if (TextEncoding.Decode(line).Split('=', 2, StringSplitOptions.TrimEntries) is [@"\RowsRetrieved", var count])
            {
                declaredRows = long.TryParse(count, out long rows) ? rows : 0;
            }
        }

        lines.Position = start;
        bars = header.Count is >= 1 and <= 4
            ? [.. Enumerable.Range(0, header[0].Length).Where(at => header[0][at] == Bar)]
            : throw input.Damaged($"an IPAC table has one to four header lines that start with |, and this has {header.Count}");
        Limits.Check(bars.Length - 1, Limits.Columns, Path, "columns");
        (string[] names, string[] units, nulls) = (Cells(0), Cells(2), Cells(3));
        var types = Array.ConvertAll(Cells(1), DeclaredTypes.Lettered);
        Columns = [.. names.Select((name, i) => new InputColumn(name.Trim('-'), units[i]) { Types = types[i] })];

        string[] Cells(int index)
        {
            string[] cells = index < header.Count
                ? TextEncoding.Decode(header[index]).Split('|', StringSplitOptions.TrimEntries)
                : [];
            return [.. Enumerable.Range(1, bars.Length - 1).Select(i => i < cells.Length ? cells[i] : "")];
        }
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    protected override int ShortestLastRow => bars[^1];

    /// <summary>
    /// Whether the rows start with a bar too, as in Markdown and astropy's fixed_width, which are delimited text.
    /// </summary>
    public static bool HasBarsInRows(LineBlocks lines)
    {
        var start = lines.Position;
        int barred = 0;
        bool numbers = false;
        while (barred < 5 && lines.ReadLine() is { } line && (line is [Bar, ..] || IsRemark(line)))
        {
            barred += line is [Bar, ..] ? 1 : 0;
            numbers |= barred is 2 or 3 && new CsvDialect(Bar).Split(line).Exists(CsvHeader.IsNumber);
        }

        lines.Position = start;
        return barred == 5 || numbers;
    }

    protected override bool IsNoRow(ReadOnlySpan<byte> line)
    {
        if (line is [Bar, ..] && !header.Exists(TextEncoding.ByteForLetter(line.TrimEnd((byte)'\r')).ToArray().SequenceEqual))
        {
            throw Joined();
        }

        return line is [Bar, ..] || IsRemark(line);
    }

    protected override void CheckRows(long rows)
    {
        if (rows < declaredRows)
        {
            throw Input.CutShort($@"its keyword \RowsRetrieved declares {declaredRows} rows, and it has {rows}");
        }
    }

    protected override void ParseRow(ReadOnlySpan<byte> line, CellBatch batch)
    {
        // The last value may overrun its bar, but not by half of another row.
        if (line.TrimEnd(" \t\r"u8).Length > 32 + bars[^1] * 3 / 2)
        {
            batch.BrokenRows[batch.Rows] = "the row is much longer than the header";
        }

        foreach (var column in batch.Columns)
        {
            // A value may reach under a bar. If it goes on beyond, there is no telling whose its digits are.
            var (left, right) = (bars[column.Index], bars[column.Index + 1]);
            if (Straddles(line, left) || Straddles(line, right))
            {
                batch.BrokenRows[batch.Rows] =
                    $"the value of {Columns[column.Index].Name} does not lie between its header's bars";
            }

            var (from, to) = (IsBlank(line, left - 1) ? left : left + 1, IsBlank(line, right + 1) ? right + 1 : right);
            var cell = line[Math.Min(from, line.Length)..Math.Min(to, line.Length)].Trim(" \t\r"u8);
            column.Add(NumberSpellings.IsSame(cell, nulls[column.Index]) ? [] : cell);
        }

        static bool Straddles(ReadOnlySpan<byte> line, int bar) =>
            !IsBlank(line, bar - 1) && !IsBlank(line, bar) && !IsBlank(line, bar + 1);
    }

    private static bool IsRemark(ReadOnlySpan<byte> line) => line.Trim(" \t\r"u8) is [] || line[0] is (byte)'\\' or (byte)'#';

    private static bool IsBlank(ReadOnlySpan<byte> line, int at) => (uint)at >= line.Length || line[at] <= ' ';
}
