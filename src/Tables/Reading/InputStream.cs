using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>A file's content: unpacked if it is gzip, and as UTF-8 with no byte-order mark if it is wide text.</summary>
internal sealed class InputStream : ForwardStream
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
                content = Encoding.CreateTranscodingStream(content == file ? file : new CheckedGzipStream(file, path), wide, Encoding.UTF8);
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

    /// <summary>The file itself, for a format that is not read from front to back; null if it is compressed.</summary>
    public FileStream? Seekable => content == file ? file : null;

    public override int Read(Span<byte> buffer)
    {
        if (unread.IsEmpty)
        {
            return content.Read(buffer);
        }

        int count = Math.Min(buffer.Length, unread.Length);
        unread.Span[..count].CopyTo(buffer);
        unread = unread[count..];
        return count;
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
            throw new InputException(File.Exists(path) ? $"{path} cannot be read: {error.Message}" : $"There is no file {path}.", error);
        }

        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException($"{path} is a pipe, and a table may have to be read twice. Save it to a file; gzip is read as it is.");
        }

        return file;
    }

    private void ReadHead()
    {
        byte[] head = new byte[HeadBytes];
        unread = head.AsMemory(0, content.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false));
    }
}
