using System.IO.Hashing;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Microsoft.Win32.SafeHandles;

namespace Gaia.Xm.Streams;

/// <summary>One generation of one topic: a file of records, and a table of those that compaction moved into it.</summary>
internal sealed class TopicLog(string folder, string topic, LogState state) : IDisposable
{
    private readonly Lock appending = new();
    private SafeFileHandle? file;
    private LogWriter? writer;
    private Dictionary<long, long> movedTo = [];
    private long readableEnd = state.End;

    /// <summary>Through the last <see cref="Sync"/>, or as last told by <see cref="Follow"/>.</summary>
    public LogState State { get; private set; } = state;

    public string LogPath { get; } = Path.Combine(folder, $"{topic}.{state.Generation}.log");

    public string MovesPath => Path.ChangeExtension(LogPath, "moves");

    public bool HasUncommitted => writer is not null && writer.End > State.End;

    /// <summary>Takes up a commit, and checks that the file holds all of it.</summary>
    /// <exception cref="FileNotFoundException">The file is lost, or has just been compacted.</exception>
    public void Follow(LogState committed, FileAccess access)
    {
        if (file is null && committed.HasFile)
        {
            if (committed.Generation > 0)
            {
                movedTo = CheckedFile.Read<Move>(MovesPath).ToDictionary(move => move.Offset, move => move.Position);
            }

            file = Disk.Open(LogPath, FileMode.Open, access);
        }

        long length = file is null ? 0 : RandomAccess.GetLength(file);
        if (committed.End > Math.Max(length, RecordLayout.Start))
        {
            throw Disk.Damaged($"topic {topic} ({LogPath})", $"the file is cut short at byte {length} of {committed.End}");
        }

        (State, readableEnd) = (committed, committed.End);
    }

    /// <summary>Gives back the space of whatever was written after the last commit.</summary>
    public void DropUncommitted()
    {
        writer?.Dispose();
        (writer, readableEnd) = (null, State.End);
        if (file is not null && RandomAccess.GetLength(file) > State.End)
        {
            RandomAccess.SetLength(file, State.End);
        }
    }

    /// <summary>Gives the record's offset.</summary>
    public long Append(ReadOnlySpan<byte> value)
    {
        ulong checksum = XxHash3.HashToUInt64(value);
        lock (appending)
        {
            return State.FirstOffset + Writer().Append(value, checksum);
        }
    }

    public void Sync()
    {
        lock (appending)
        {
            if (HasUncommitted)
            {
                writer!.Sync();
                if (!State.HasFile)
                {
                    Disk.SyncFolder(folder);
                }

                (State, readableEnd) = (State with { End = writer.End }, writer.End);
            }
        }
    }

    public void Read(RecordAddress address, PooledList<byte> value)
    {
        long position = address.Offset - State.FirstOffset;
        if (position < 0 && !movedTo.TryGetValue(address.Offset, out position))
        {
            throw new RecordGoneException($"The record at {address} was superseded, and has been compacted away.");
        }

        if (position >= Volatile.Read(ref readableEnd))
        {
            FlushAppended();
        }

        ReadAt(position, address.Offset, value);
        if (value.Count != address.Length)
        {
            throw Damaged(address.Offset, position, $"the record has {value.Count} bytes, where {address.Length} were committed");
        }
    }

    /// <summary>Reads the first record at or after a position, and gives the position after it.</summary>
    /// <param name="offset">Names the record if it is damaged.</param>
    public long ReadAt(long position, long offset, PooledList<byte> value)
    {
        long start = RecordLayout.Place(position, RecordLayout.HeaderBytes);
        var header = default(RecordLayout.Header);
        position = ReadEntry(start, MemoryMarshal.AsBytes(new Span<RecordLayout.Header>(ref header)));
        if (header.Length < 0 || header.Length > Math.Min(Volatile.Read(ref readableEnd) - position, Array.MaxLength))
        {
            throw Damaged(offset, start, "the record's length is impossible");
        }

        for (var rest = value.Resize((int)header.Length); !rest.IsEmpty;)
        {
            position = RecordLayout.Place(position, 1);
            int count = Math.Min(rest.Length, RecordLayout.Room(position));
            position = ReadEntry(position, rest[..count]);
            rest = rest[count..];
        }

        return XxHash3.HashToUInt64(value.Span) == header.Checksum
            ? position
            : throw Damaged(offset, start, "the record's checksum does not match");

        long ReadEntry(long at, Span<byte> entry) => file is not null && Disk.Fill(file, entry, at + RecordLayout.PrefixBytes)
            ? RecordLayout.After(at, entry.Length)
            : throw Damaged(offset, start, "the record is cut short");
    }

    /// <summary>The next generation, with just these records.</summary>
    public TopicLog CopyOnly(IEnumerable<RecordAddress> live) => Successor(State.FirstOffset + State.End, next =>
    {
        using var value = new PooledList<byte>();
        foreach (var address in live.OrderBy(address => address.Offset))
        {
            Read(address, value);
            next.movedTo[address.Offset] = next.Append(value.Span) - next.State.FirstOffset;
        }
    });

    /// <summary>Writes the next generation, durably. It counts once the manifest names it.</summary>
    public TopicLog Successor(long firstOffset, Action<TopicLog> fill)
    {
        var next = new TopicLog(folder, topic, new LogState(State.Generation + 1, firstOffset, RecordLayout.Start));
        try
        {
            next.Writer();
            fill(next);
            next.Sync();
            CheckedFile.Write<Move>(next.MovesPath, [.. next.movedTo.Select(pair => new Move(pair.Key, pair.Value))]);
            Disk.SyncFolder(folder);
            return next;
        }
        catch
        {
            next.Delete();
            throw;
        }
    }

    public void Delete()
    {
        Dispose();
        File.Delete(LogPath);
        File.Delete(MovesPath);
    }

    public void Dispose()
    {
        try
        {
            if (writer is not null)
            {
                DropUncommitted();
            }
        }
        catch (IOException)
        {
            // The next writer drops it, and the failure that matters has been thrown already.
        }

        file?.Dispose();
    }

    private LogWriter Writer() =>
        writer ??= new LogWriter(LogPath, file ??= Disk.Open(LogPath, FileMode.Create, FileAccess.ReadWrite), State.End);

    private void FlushAppended()
    {
        lock (appending)
        {
            writer?.Flush();
            Volatile.Write(ref readableEnd, writer?.End ?? readableEnd);
        }
    }

    private EngineException Damaged(long offset, long position, string fault) =>
        Disk.Damaged($"topic {topic}, partition 0, offset {offset} ({LogPath}, byte {position})", fault);

    private readonly record struct Move(long Offset, long Position);
}
