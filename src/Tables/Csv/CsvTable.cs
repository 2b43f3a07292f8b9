using System.Runtime.CompilerServices;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The rows of a delimited file, which are cut into blocks and parsed straight from their bytes.</summary>
internal sealed class CsvTable : StreamedTable
{
    private const byte LineEnd = (byte)'\n';

    private readonly LineBlocks lines;
    private readonly CsvDialect dialect;
    private readonly LaterHeaders headers;

    /// <summary>The cells that a row must have: a delimiter at the end of the header names no column.</summary>
    private readonly int neededCells;

    public CsvTable(InputStream input, LineBlocks lines, CsvDialect dialect, InputColumn[] columns, LaterHeaders headers)
        : base(input)
    {
        Limits.Check(columns.Length, Limits.Columns, Path, "columns");
        (this.lines, this.dialect, this.headers, Columns) = (lines, dialect, headers, columns);
        neededCells = Array.FindLastIndex(columns, column => column.Name.Length > 0) + 1;
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    public Alignment? Alignment { get; init; }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices) =>
        lines.Rest(dialect.WholeRows).Select<LineBlock, Func<CellBatch>>(block => () => Parse(block, choices));

    private CellBatch Parse(LineBlock block, IReadOnlyList<ColumnChoice> choices)
    {
        using var bytes = block.Text;
        ReadOnlySpan<byte> text = bytes.Span;
        int most = text.Count(LineEnd);
        Limits.CheckCells(most, choices.Count, Path);
        var batch = new CellBatch(this, choices, most, "line", dialect.Point);
        var targets = batch.ColumnsByIndex();
        long line = block.FirstLine;
        for (int at = 0; at < text.Length; line++)
        {
            if (!char.IsAsciiDigit((char)text[at]) && text[at..].IndexOf(LineEnd) is var length
                && !LaterHeaders.IsSurelyRow(text.Slice(at, length)) && HoldsNoRow(text.Slice(at, length), line))
            {
                at += length + 1;
                continue;
            }

            long first = line;
            int cells = Alignment is not null && TryParseAligned(text, ref at, targets, block.Unterminated)
                ? neededCells
                : ParseRow(text, ref at, ref line, targets);
            if (cells < neededCells || cells > targets.Length)
            {
                if (block.Unterminated && at == text.Length && cells < neededCells)
                {
                    throw Input.CutShort($"line {first}, its last, stops after {cells} of {neededCells} cells");
                }

                bool mayBeComma = cells > neededCells && dialect.Delimiter == ',';
                batch.BrokenRows[batch.Rows] = $"the row has {cells} cells, where the header has {neededCells}"
                    + (mayBeComma ? " (a decimal comma, or a comma in text, needs quotes)" : "");
            }

            if (block.Unterminated && at == text.Length && targets[^1].Length > 0)
            {
                Warnings.Add(
                    $"{Path}, line {first}: the last line has no line end. "
                        + "If the file was cut short, its last value may be wrong.");
            }

            batch.EndRow(first);
        }

        return batch;
    }

    private bool HoldsNoRow(ReadOnlySpan<byte> text, long line) => CsvDialect.IsEmpty(text) || headers.Judge(text) switch
    {
        (_, Agrees: false) => throw new InputException(
            $"{Path}, line {line}: '{TextEncoding.Excerpt(TextEncoding.Decode(text).Trim())}' belongs to another header, which "
            + $"differs from the first, '{headers.FirstLine}'. Tables were joined, as with cat: give them as separate files."),
        var (isHeader, _) => isHeader,
    };

    /// <summary>A last line with no end may have been cut, and is not taken for one with blank cells.</summary>
    private bool TryParseAligned(ReadOnlySpan<byte> text, ref int at, CellColumn[][] targets, bool unterminated)
    {
        var row = text.Slice(at, text[at..].IndexOf(LineEnd));
        if (row.Length > Limits.LineBytes || !Alignment!.Governs(row)
            || (unterminated && at + row.Length + 1 == text.Length && Alignment.Cell(row, targets.Length - 1).IsEmpty))
        {
            return false;
        }

        for (int index = 0; index < targets.Length; index++)
        {
            foreach (var column in targets[index])
            {
                column.Add(Alignment.Cell(row, index));
            }
        }

        at += row.Length + 1;
        return true;
    }

    /// <summary>Adds one cell to every chosen column, and counts the row's cells, less empty ones beyond the header's.</summary>
    private int ParseRow(ReadOnlySpan<byte> text, ref int start, ref long line, CellColumn[][] targets)
    {
        byte delimiter = dialect.Delimiter, point = dialect.Point == delimiter ? (byte)0xFF : dialect.Point;
        int at = start, cells = 0;
        do
        {
            var columns = targets[cells++];
            int end;
            if (columns is [{ Kind: CellKind.Real } reals]
                && EndsCell(text, end = DecimalParser.ScanReal(text, at, point, out double real), delimiter))
            {
                reals.AddFinite(real);
            }
            else if (columns is [{ Kind: CellKind.Integer } integers]
                && EndsCell(text, end = DecimalParser.ScanInteger(text, at, out long integer), delimiter))
            {
                integers.AddExact(integer);
            }
            else
            {
                end = ParseCell(text, at, ref line, columns, out _);
            }

            at = end + (text[end] == '\r' ? 2 : 1);
        }
        while (text[at - 1] != LineEnd && cells < targets.Length);

        bool regular = cells == targets.Length && text[at - 1] == LineEnd && at - start <= Limits.LineBytes;
        (start, cells) = regular ? (at, cells) : EndIrregularRow(text, start, at, cells, ref line, targets);
        return cells;
    }

    private (int End, int Cells) EndIrregularRow(
        ReadOnlySpan<byte> text, int start, int at, int cells, ref long line, CellColumn[][] targets)
    {
        for (int missing = cells; missing < targets.Length; missing++)
        {
            Array.ForEach(targets[missing], column => column.AddNull());
        }

        for (int extra = cells + 1; text[at - 1] != LineEnd; extra++)
        {
            at = 1 + ParseCell(text, at, ref line, [], out bool empty);
            cells = empty ? cells : extra;
        }

        if (at - start > Limits.LineBytes)
        {
            Limits.Check(at - start, Limits.LineBytes, $"{Path}, line {line}", "bytes in a line");
        }

        return (at, cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool EndsCell(ReadOnlySpan<byte> text, int at, byte delimiter) =>
        at >= 0 && (text[at] == delimiter || text[at] == LineEnd || (text[at] == '\r' && text[at + 1] == LineEnd));

    private int ParseCell(ReadOnlySpan<byte> text, int at, ref long line, CellColumn[] columns, out bool empty)
    {
        int end = dialect.NextCell(text, at, out var cell, out bool quoted);
        if (end < 0 || (!quoted && cell is [(byte)'"', ..] && cell.Contains(LineEnd)))
        {
            throw new InputException(
                $"{Path}, line {line}: a quote is opened and never closed. The file is cut short, or the quote is a stray.");
        }

        if (quoted)
        {
            line += cell.Count(LineEnd);
            cell = cell.Contains((byte)'"')
                ? Encoding.UTF8.GetBytes(TextEncoding.Decode(cell).Replace("\"\"", "\"", StringComparison.Ordinal))
                : cell;
        }

        foreach (var column in columns)
        {
            column.Add(cell);
        }

        empty = cell.IsEmpty || (cell[0] <= ' ' && cell[Ascii.Trim(cell)].IsEmpty);
        return end;
    }
}
