using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>A file's content: unpacked if it is gzip, and as UTF-8 with no byte-order mark if it is wide text.</summary>
public sealed class InputStream : ForwardStream
{
    private const int HeadBytes = 4096;

    private readonly FileStream file;
    private Stream content;
    private ReadOnlyMemory<byte> unread;

    public InputStream(string path)
    {
        Path = path;
        content = file = OpenFile(path);
        try
        {
            ReadHead();
            if (Head is [0x1F, 0x8B, ..])
            {
                content = new CheckedGzipStream(file, path);
                ReadHead();
            }

            if (TextEncoding.WideEncodingOf(Head) is { } wide)
            {
                file.Position = 0;
                content = Encoding.CreateTranscodingStream(
                    content == file ? file : new CheckedGzipStream(file, path), wide, Encoding.UTF8);
                ReadHead();
            }

            while (Head.StartsWith(Encoding.UTF8.Preamble))
            {
                unread = unread[3..];
            }
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public string Path { get; }

    /// <summary>The first few thousand bytes, until they are read.</summary>
    public ReadOnlySpan<byte> Head => unread.Span;

    /// <summary>How far reading has come in the file as it is on disk.</summary>
    public long BytesRead => file.Position;

    /// <summary>How far reading has come in the content.</summary>
    public long BytesUnpacked { get; private set; }

    /// <summary>The content's length, which is not known if it is compressed.</summary>
    public long? KnownLength => content == file ? file.Length : null;

    /// <summary>For a format that is not read from front to back: the file, or a temporary copy of it unpacked.</summary>
    public static FileStream OpenSeekable(string path)
    {
        using var input = new InputStream(path);
        if (input.KnownLength is not null)
        {
            return OpenFile(path);
        }

        var copy = TemporaryFile.Create(System.IO.Path.GetTempPath());
        input.CopyTo(copy);
        return copy;
    }

    public override int Read(Span<byte> buffer)
    {
        int count = unread.IsEmpty ? content.Read(buffer) : TakeFrom(ref unread, buffer);
        BytesUnpacked += count;
        return count;
    }

    public bool IsAtEnd()
    {
        if (unread.IsEmpty)
        {
            ReadHead();
        }

        return unread.IsEmpty;
    }

    /// <summary>Passes over so many bytes, and tells how many there were.</summary>
    public long Skip(long count)
    {
        byte[] buffer = new byte[Math.Clamp(count, 0, 1 << 16)];
        long left = count;
        while (left > 0 && Read(buffer.AsSpan(0, (int)Math.Min(left, buffer.Length))) is > 0 and int read)
        {
            left -= read;
        }

        return count - left;
    }

    public InputException CutShort(string evidence) => new($"{Path} is cut short: {evidence}. Download or copy it again.");

    public InputException Damaged(string evidence, Exception? cause = null) =>
        new($"{Path} is damaged: {evidence.TrimEnd('.')}. Download or write it again.", cause);

    protected override void Dispose(bool disposing)
    {
        content.Dispose();
        file.Dispose();
        base.Dispose(disposing);
    }

    private static FileStream OpenFile(string path)
    {
        FileStream file;
        try
        {
            file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                File.Exists(path) ? $"{path} cannot be read: {error.Message}" : $"There is no file {path}.", error);
        }

        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException(
                $"{path} is a pipe, and a table may have to be read twice. Save it to a file; gzip is read as it is.");
        }

        return file;
    }

    private void ReadHead()
    {
        byte[] head = new byte[HeadBytes];
        unread = head.AsMemory(0, content.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false));
    }
}
