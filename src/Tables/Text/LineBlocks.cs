using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Whole rows of text, each ending in LF.</summary>
/// <param name="Unterminated">The file ends here, and its last line had no line end of its own.</param>
internal sealed record LineBlock(PooledList<byte> Text, long FirstLine, bool Unterminated);

/// <summary>Reads a text file: first its header line by line, then the rest in blocks that any thread can parse.</summary>
internal sealed class LineBlocks(InputStream input)
{
    private const int BlockBytes = 1 << 20;

    private readonly List<byte> head = [];
    private bool? carriageReturnsOnly;
    private bool ended;

    /// <summary>The start of the next line, and that line's number. It may be set back to an earlier value.</summary>
    public (int Offset, long Line) Position { get; set; } = (0, 1);

    private ReadOnlySpan<byte> Head => CollectionsMarshal.AsSpan(head);

    /// <summary>The next line of the header, without its end; null at the end of the file.</summary>
    public byte[]? ReadLine()
    {
        var (offset, line) = Position;
        int length;
        while ((length = Head[offset..].IndexOf((byte)'\n')) < 0 && !ended)
        {
            Limits.Check(head.Count - offset, Limits.LineBytes, $"{input.Path}, line {line}", "bytes in a line");
            Limits.Check(offset, Limits.HeaderBytes, input.Path, "bytes of header");
            using var more = new PooledList<byte>();
            Fill(more, Math.Clamp(head.Count, 1 << 16, BlockBytes));
            head.AddRange(more.Span);
        }

        if (length < 0 && offset == head.Count)
        {
            return null;
        }

        length = length < 0 ? head.Count - offset : length;
        Limits.Check(length, Limits.LineBytes, $"{input.Path}, line {line}", "bytes in a line");
        Position = (Math.Min(head.Count, offset + length + 1), line + 1);
        return Head.Slice(offset, length).TrimEnd((byte)'\r').ToArray();
    }

    /// <param name="wholeRows">The length of the whole rows at the start of some text.</param>
    public IEnumerable<LineBlock> Rest(Func<ReadOnlySpan<byte>, int> wholeRows)
    {
        var text = new PooledList<byte>(BlockBytes);
        text.Add(Head[Position.Offset..]);
        for (long line = Position.Line; ;)
        {
            Fill(text, text.Count < BlockBytes / 2 ? BlockBytes - text.Count : BlockBytes);
            if (ended)
            {
                // DOS ended a text file with Ctrl-Z.
                text.Resize(text.Span.TrimEnd((byte)0x1A).Length);
                bool unterminated = text.Span is [.., not (byte)'\n'];
                text.Add((byte)'\n');
                yield return new(text, line, unterminated);
                yield break;
            }

            int length = wholeRows(text.Span);
            if (length == 0)
            {
                string what = text.Span.Contains((byte)'\n') ? "bytes in a row (is a quote left open?)" : "bytes in a line";
                Limits.Check(text.Count, Limits.LineBytes, $"{input.Path}, line {line}", what);
                continue;
            }

            var block = new LineBlock(text, line, false);
            line += text.Span[..length].Count((byte)'\n');
            text = new PooledList<byte>(BlockBytes);
            text.Add(block.Text.Span[length..]);
            block.Text.Resize(length);
            yield return block;
        }
    }

    private void Fill(PooledList<byte> text, int count)
    {
        int start = text.Count, read = ended ? 0 : input.Fill(text.Extend(count));
        ended = read < count;
        var fresh = text.Resize(start + read)[start..];
        if (carriageReturnsOnly is null && fresh.ContainsAny("\r\n"u8))
        {
            carriageReturnsOnly = fresh.Count((byte)'\r') > 2 * fresh.Count((byte)'\n') + 1 || !fresh.Contains((byte)'\n');
        }

        if (carriageReturnsOnly == true)
        {
            fresh.Replace((byte)'\r', (byte)'\n');
        }
    }
}
