using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Text whose header says at which letters of a line each column lies.</summary>
internal abstract class FixedWidthTable(InputStream input, LineBlocks lines) : StreamedTable(input)
{
    private const byte LineEnd = (byte)'\n';

    /// <summary>A last line with no end that is shorter than this has been cut.</summary>
    protected abstract int ShortestLastRow { get; }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        long rows = 0;
        foreach (var block in lines.Rest(text => text.LastIndexOf(LineEnd) + 1))
        {
            int count = CountRows(block);
            Limits.CheckCells(count, choices.Count, Path);
            rows += count;
            yield return () => Parse(block, count, choices);
        }

        CheckRows(rows);
    }

    protected abstract bool IsNoRow(ReadOnlySpan<byte> line);

    protected abstract void ParseRow(ReadOnlySpan<byte> line, CellBatch batch);

    protected virtual void CheckRows(long rows)
    {
    }

    protected InputException Joined() =>
        new($"{Path} has another header among its rows, as tables joined with cat do. Give the tables as separate files.");

    private int CountRows(LineBlock block)
    {
        ReadOnlySpan<byte> text = block.Text.Span[..^1];
        int rows = 0;
        foreach (var range in text.Split(LineEnd))
        {
            Limits.Check(text[range].Length, Limits.LineBytes, Path, "bytes in a line");
            rows += IsNoRow(text[range]) ? 0 : 1;
        }

        var last = text[(text.LastIndexOf(LineEnd) + 1)..];
        return block.Unterminated && !IsNoRow(last) && last.Length < ShortestLastRow
            ? throw Input.CutShort("its last line stops within a row")
            : rows;
    }

    private CellBatch Parse(LineBlock block, int rows, IReadOnlyList<ColumnChoice> choices)
    {
        using var bytes = block.Text;
        ReadOnlySpan<byte> text = bytes.Span;
        var batch = new CellBatch(this, choices, rows, "line");
        long number = block.FirstLine;
        foreach (var range in text.Split(LineEnd))
        {
            if (!IsNoRow(text[range]))
            {
                ParseRow(TextEncoding.ByteForLetter(text[range]), batch);
                batch.EndRow(number);
            }

            number++;
        }

        return batch;
    }
}
