using System.Runtime.InteropServices;

namespace Gaia.Xm.Streams;

/// <summary>
/// Visits the fields of an Avro record in order. A record lists its fields once, and that one list writes it, reads it and
/// gives its schema. Each method takes the value to write and returns the value read; a writer returns what it was given.
/// </summary>
public abstract class AvroWalker
{
    /// <summary>
    /// The version of every record that is written. A later version only adds fields and columns, after the old.
    /// </summary>
    public const int FormatVersion = 2;

    /// <summary>That of the record at hand: a field that it does not have must not be walked.</summary>
    public int Version { get; set; } = FormatVersion;

    /// <summary>Gives each data record that is named its address in another workspace.</summary>
    public Func<RecordAddress, RecordAddress>? Move { get; init; }

    public virtual void Format() =>
        Int("format", Version, "The format version. A reader must refuse one that it does not know.");

    public virtual int Int(string name, int value, string doc) => checked((int)Long(name, value, doc));

    public abstract long Long(string name, long value, string doc);

    public abstract string Text(string name, string value, string doc);

    public abstract byte[] Bytes(string name, byte[] value, string doc);

    public abstract IReadOnlyDictionary<string, string> Map(string name, IReadOnlyDictionary<string, string> value, string doc);

    public T[] Table<T>(string name, Layout<T> layout, T[] rows, string doc)
        where T : unmanaged
    {
        if (this is not AvroReader reader)
        {
            Rows(name, layout, rows, doc);
            return rows;
        }

        var read = new T[reader.RowCount()];
        reader.Rows(layout, read.Length, 0, MemoryMarshal.AsBytes(read.AsSpan()));
        return read;
    }

    /// <summary>An Avro array of records.</summary>
    /// <param name="blank">Is walked for each one that is read.</param>
    public T[] List<T>(string name, IReadOnlyList<T> items, T blank, Func<T, T> walk, string doc)
        where T : class
    {
        var walked = new List<T>();
        Items(name, items.Count, () => walked.Add(walk(walked.Count < items.Count ? items[walked.Count] : blank)), doc);
        return [.. walked];
    }

    /// <summary>An array of control records of one kind.</summary>
    public T[] List<T>(string name, IReadOnlyList<T> items, T blank, string doc)
        where T : ControlRecord => List(name, items, blank, item => (T)item.Walk(this), doc);

    /// <summary>The writing half of <see cref="Table"/>, for rows that are not in an array.</summary>
    public void Rows<T>(string name, Layout<T> layout, ReadOnlySpan<T> rows, string doc)
        where T : unmanaged => WriteRows(name, layout, MemoryMarshal.AsBytes(rows), doc);

    protected abstract void Items(string name, int count, Action walkNext, string doc);

    protected virtual void WriteRows(string name, Layout layout, ReadOnlySpan<byte> rows, string doc) =>
        throw new NotSupportedException();
}
