namespace Gaia.Xm.Tables;

/// <summary>A stream that is only read, from front to back.</summary>
public abstract class ForwardStream : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    /// <summary>Gives fewer bytes than asked for only at the end.</summary>
    public int Fill(Span<byte> buffer) => ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    /// <summary>Moves as many bytes as fit from the start of some that are held back.</summary>
    protected static int TakeFrom(ref ReadOnlyMemory<byte> held, Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, held.Length);
        held.Span[..count].CopyTo(buffer);
        held = held[count..];
        return count;
    }
}
