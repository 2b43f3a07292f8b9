using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Avro's binary encoding, straight into a pooled buffer.</summary>
public sealed class AvroWriter(PooledList<byte> output) : AvroWalker
{
    public override long Long(string name, long value, string doc)
    {
        Write(value);
        return value;
    }

    public override string Text(string name, string value, string doc)
    {
        Bytes(name, Encoding.UTF8.GetBytes(value), doc);
        return value;
    }

    public override byte[] Bytes(string name, byte[] value, string doc)
    {
        Write(value.Length);
        output.Add(value);
        return value;
    }

    public override IReadOnlyDictionary<string, string> Map(string name, IReadOnlyDictionary<string, string> value, string doc)
    {
        if (value.Count > 0)
        {
            Write(value.Count);
        }

        foreach (var (key, text) in value)
        {
            Text(name, key, doc);
            Text(name, text, doc);
        }

        Write(0);
        return value;
    }

    protected override void Items(string name, int count, Action walkNext, string doc)
    {
        if (count > 0)
        {
            Write(count);
        }

        for (int i = 0; i < count; i++)
        {
            walkNext();
        }

        Write(0);
    }

    protected override void WriteRows(string name, Layout layout, ReadOnlySpan<byte> rows, string doc)
    {
        int count = rows.Length / layout.Stride;
        Span<byte> changes = stackalloc byte[layout.Stride];
        layout.FindChanges(rows, changes);
        Write(count);
        foreach (var column in layout.Columns)
        {
            if (column.Since > Version)
            {
                continue;
            }

            int stored = changes.Slice(column.Offset, column.Size).ContainsAnyExcept((byte)0) ? count : Math.Min(count, 1);
            Write(stored * column.Size);
            column.Copy(count == 0 ? [] : rows[column.Offset..], layout.Stride, output.Extend(stored * column.Size), column.Size,
                stored);
        }
    }

    private void Write(long value)
    {
        ulong zigzag = (ulong)((value << 1) ^ (value >> 63));
        for (; zigzag >= 0x80; zigzag >>= 7)
        {
            output.Add((byte)(zigzag | 0x80));
        }

        output.Add((byte)zigzag);
    }
}
