using System.Text;
using System.Text.Unicode;

namespace Gaia.Xm.Tables;

/// <summary>
/// An IPAC table: keyword lines that start with \, up to four header lines whose bars mark the columns, and the rows.
/// </summary>
internal sealed class IpacTable : StreamedTable
{
    private const byte LineEnd = (byte)'\n', Bar = (byte)'|';

    private readonly LineBlocks lines;
    private readonly int[] bars;
    private readonly byte[][] nulls;
    private readonly long declaredRows;

    public IpacTable(InputStream input)
        : base(input)
    {
        lines = new LineBlocks(input);
        var header = new List<byte[]>();
        var start = lines.Position;
        for (; lines.ReadLine() is { } line && (line is [Bar, ..] || IsNoRow(line)); start = lines.Position)
        {
            if (line is [Bar, ..])
            {
                header.Add(ByteForLetter(line).ToArray());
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
        var (names, units, nullWords) = (Cells(0), Cells(2), Cells(3));
        Columns = [.. names.Select((name, i) => new InputColumn(name.Trim('-'), units[i]))];
        nulls = Array.ConvertAll(nullWords, Encoding.UTF8.GetBytes);

        string[] Cells(int index)
        {
            string[] cells = index < header.Count
                ? TextEncoding.Decode(header[index]).Split('|', StringSplitOptions.TrimEntries)
                : [];
            return [.. Enumerable.Range(1, bars.Length - 1).Select(i => i < cells.Length ? cells[i] : "")];
        }
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        long rows = 0;
        foreach (var block in lines.Rest(text => text.LastIndexOf(LineEnd) + 1))
        {
            rows += CountRows(block);
            yield return () => Parse(block, choices);
        }

        if (rows < declaredRows)
        {
            throw Input.CutShort($@"its keyword \RowsRetrieved declares {declaredRows} rows, and it has {rows}");
        }
    }

    private static bool IsNoRow(ReadOnlySpan<byte> line) => line.Trim(" \t\r"u8) is [] || line[0] is (byte)'\\' or (byte)'#';

    /// <summary>Columns are counted in letters, so a letter of several bytes is replaced by one.</summary>
    private static ReadOnlySpan<byte> ByteForLetter(ReadOnlySpan<byte> line) =>
        Ascii.IsValid(line) || !Utf8.IsValid(line) ? line : Encoding.Latin1.GetBytes(Encoding.UTF8.GetString(line));

    private static bool IsBlank(ReadOnlySpan<byte> line, int at) => (uint)at >= line.Length || line[at] <= ' ';

    private int CountRows(LineBlock block)
    {
        ReadOnlySpan<byte> text = block.Text.Span[..^1];
        int rows = 0;
        foreach (var range in text.Split(LineEnd))
        {
            rows += IsNoRow(text[range]) ? 0 : 1;
        }

        var last = text[(text.LastIndexOf(LineEnd) + 1)..];
        return block.Unterminated && !IsNoRow(last) && last.Length < bars[^1]
            ? throw Input.CutShort("its last line stops within a row")
            : rows;
    }

    private CellBatch Parse(LineBlock block, IReadOnlyList<ColumnChoice> choices)
    {
        using var bytes = block.Text;
        ReadOnlySpan<byte> text = bytes.Span;
        var batch = new CellBatch(this, choices, text.Count(LineEnd), "line");
        long number = block.FirstLine;
        foreach (var range in text.Split(LineEnd))
        {
            if (!IsNoRow(text[range]))
            {
                ParseRow(ByteForLetter(text[range]), batch);
                batch.EndRow(number);
            }

            number++;
        }

        return batch;
    }

    private void ParseRow(ReadOnlySpan<byte> line, CellBatch batch)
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
                batch.BrokenRows[batch.Rows] = $"the value of {Columns[column.Index].Name} does not lie between its header's bars";
            }

            var (from, to) = (IsBlank(line, left - 1) ? left : left + 1, IsBlank(line, right + 1) ? right + 1 : right);
            var cell = line[Math.Min(from, line.Length)..Math.Min(to, line.Length)].Trim(" \t\r"u8);
            column.Add(cell.SequenceEqual(nulls[column.Index]) ? [] : cell);
        }

        static bool Straddles(ReadOnlySpan<byte> line, int bar) =>
            !IsBlank(line, bar - 1) && !IsBlank(line, bar) && !IsBlank(line, bar + 1);
    }
}
