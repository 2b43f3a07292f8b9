using System.Runtime.InteropServices;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Reads what <see cref="AvroWriter"/> wrote, and refuses anything else with its place named.</summary>
public sealed class AvroReader(PooledList<byte> input, object place) : AvroWalker
{
    /// <summary>Constant columns let a short record claim any number of rows; no real one comes near this.</summary>
    private const int MostRows = 1 << 28;

    public int Position { get; set; }

    public override void Format()
    {
        long format = Read();
        Version = (int)format;
        if (format is < 1 or > FormatVersion)
        {
            throw new EngineException(
                $"The record at {place} has format version {format}, and this gaia-xm knows versions up to {FormatVersion}. "
                + "Use the release that wrote it, or a later one.");
        }
    }

    public override int Int(string name, int value, string doc) =>
        Read() is var read && read == (int)read ? (int)read : throw Damaged();

    public override long Long(string name, long value, string doc) => Read();

    public override string Text(string name, string value, string doc) => Encoding.UTF8.GetString(Take());

    public override byte[] Bytes(string name, byte[] value, string doc) => Take().ToArray();

    public override IReadOnlyDictionary<string, string> Map(string name, IReadOnlyDictionary<string, string> value, string doc)
    {
        var map = new Dictionary<string, string>();
        Items(name, 0, () => map[Text(name, "", doc)] = Text(name, "", doc), doc);
        return map;
    }

    public int RowCount() => Read() is var count and >= 0 and <= MostRows ? (int)count : throw Damaged();

    /// <summary>Adds a whole table to a list.</summary>
    public void AddRows<T>(Layout<T> layout, PooledList<T> rows)
        where T : unmanaged
    {
        int count = RowCount();
        Rows(layout, count, 0, MemoryMarshal.AsBytes(rows.Extend(count)));
    }

    /// <summary>
    /// Passes over the columns of a table of <paramref name="count"/> rows, filling the target from row <paramref name="first"/>
    /// on.
    /// </summary>
    public void Rows(Layout layout, int count, int first, Span<byte> target)
    {
        int wanted = target.Length / layout.Stride, start = Position;

        // The constant columns go into the first row, which is copied over the rest; that is quicker than a pass for each.
        foreach (var column in layout.Columns)
        {
            var stored = column.Since <= Version ? Take() : column.Absent;
            if (stored.Length != column.Size && stored.Length != (long)count * column.Size)
            {
                throw Damaged();
            }

            if (wanted > 0 && stored.Length == column.Size)
            {
                stored.CopyTo(target[column.Offset..]);
            }
        }

        for (int done = layout.Stride, size; done < target.Length; done += size)
        {
            size = Math.Min(Math.Min(done, 64 * layout.Stride), target.Length - done);
            target[..size].CopyTo(target[done..]);
        }

        Position = start;
        foreach (var column in layout.Columns)
        {
            if (column.Since <= Version && Take() is var stored && wanted > 0 && stored.Length > column.Size)
            {
                column.Copy(stored[(first * column.Size)..], column.Size, target[column.Offset..], layout.Stride, wanted);
            }
        }
    }

    public EngineException Damaged() => new($"The record at {place} is damaged: it does not follow its schema.");

    /// <summary>The next field of bytes, where it lies.</summary>
    public ReadOnlySpan<byte> Take()
    {
        long length = Read();
        var bytes = length >= 0 && length <= input.Count - Position ? input.Span.Slice(Position, (int)length) : throw Damaged();
        Position += bytes.Length;
        return bytes;
    }

    protected override void Items(string name, int count, Action walkNext, string doc)
    {
        for (long left = Read(); left != 0; left = Read())
        {
            for (left = left > 0 ? left : throw Damaged(); left > 0; left--)
            {
                walkNext();
            }
        }
    }

    private long Read()
    {
        ulong zigzag = 0;
        for (int shift = 0; shift < 64 && Position < input.Count; shift += 7)
        {
            byte next = input[Position++];
            zigzag |= (ulong)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
            }
        }

        throw Damaged();
    }
}
