namespace Gaia.Xm.Tables;

/// <summary>A value in Thrift's compact protocol, in which Parquet keeps its metadata.</summary>
internal sealed record ThriftValue(int Type)
{
    private const int True = 1, False = 2, Byte = 3, Short = 4, Int = 5, Long = 6, Double = 7;
    private const int Binary = 8, List = 9, Set = 10, Struct = 12;

    /// <summary>An integer, or the type of a list's items.</summary>
    public long Number { get; init; }

    public byte[] Bytes { get; init; } = [];

    public IReadOnlyList<ThriftValue> Items { get; init; } = [];

    public string Text => System.Text.Encoding.UTF8.GetString(Bytes);

    public bool IsFalse => Type == False;

    /// <summary>A struct's field numbers, one for each of its items.</summary>
    private int[] Ids { get; init; } = [];

    public ThriftValue? this[int id] => Array.IndexOf(Ids, id) is >= 0 and int index ? Items[index] : null;

    public static ThriftValue Of(long number) => new(Long) { Number = number };

    public static ThriftValue Of(string text) => new(Binary) { Bytes = System.Text.Encoding.UTF8.GetBytes(text) };

    public static ThriftValue Of(IEnumerable<ThriftValue> structs) => new(List) { Number = Struct, Items = [.. structs] };

    public static ThriftValue ReadStruct(ref ByteCursor cursor) => Read(ref cursor, Struct, 0);

    /// <summary>A field that must be there, and is a count, a size or a code.</summary>
    public long Whole(int id) =>
        this[id]?.Number is >= 0 and long number
            ? number
            : throw new InvalidDataException("its metadata lack a number that they need");

    /// <summary>A copy of a struct with one field set.</summary>
    public ThriftValue With(int id, ThriftValue value)
    {
        var fields = Ids.Zip(Items).Where(field => field.First != id).Append((First: id, Second: value))
            .OrderBy(field => field.First).ToList();
        return this with { Ids = [.. fields.Select(field => field.First)], Items = [.. fields.Select(field => field.Second)] };
    }

    public void Write(Stream stream)
    {
        switch (Type)
        {
            case Short or Int or Long:
                WriteUnsigned(stream, (Number << 1) ^ (Number >> 63));
                break;
            case Binary:
                WriteUnsigned(stream, Bytes.Length);
                break;
            case List or Set:
                stream.WriteByte((byte)((Math.Min(Items.Count, 15) << 4) | (int)Number));
                if (Items.Count >= 15)
                {
                    WriteUnsigned(stream, Items.Count);
                }

                break;
        }

        stream.Write(Bytes);
        for (int i = 0; i < Items.Count; i++)
        {
            if (Type == Struct)
            {
                // No struct of Parquet's skips as many as fifteen numbers, so the short form always serves.
                stream.WriteByte((byte)(((Ids[i] - (i == 0 ? 0 : Ids[i - 1])) << 4) | Items[i].Type));
            }

            Items[i].Write(stream);
        }

        if (Type == Struct)
        {
            stream.WriteByte(0);
        }
    }

    private static ThriftValue Read(ref ByteCursor cursor, int type, int depth) => type switch
    {
        _ when depth > Limits.Nesting =>
            throw new InvalidDataException($"its metadata are over the limit of {Limits.Nesting} levels of nesting"),
        True or False => new(type),
        Byte or Double => new(type) { Bytes = cursor.Take(type == Byte ? 1 : 8).ToArray() },
        Short or Int or Long => new(type) { Number = cursor.Signed() },
        Binary => new(type) { Bytes = cursor.Take(cursor.Unsigned()).ToArray() },
        List or Set => ReadItems(ref cursor, type, depth),
        Struct => ReadFields(ref cursor, depth),
        _ => throw new InvalidDataException("its metadata hold a value of no known type"),
    };

    private static ThriftValue ReadItems(ref ByteCursor cursor, int type, int depth)
    {
        byte head = cursor.Byte();
        var items = new List<ThriftValue>();
        for (int count = cursor.Count(head >> 4 == 15 ? cursor.Unsigned() : head >> 4); count > 0; count--)
        {
            items.Add(Read(ref cursor, (head & 15) is True or False ? Byte : head & 15, depth + 1));
        }

        return new(type) { Number = head & 15, Items = items };
    }

    private static ThriftValue ReadFields(ref ByteCursor cursor, int depth)
    {
        var (ids, items) = (new List<int>(), new List<ThriftValue>());
        for (byte head; (head = cursor.Byte()) != 0;)
        {
            ids.Add(head >> 4 == 0 ? (int)cursor.Signed() : ids.LastOrDefault() + (head >> 4));
            items.Add(Read(ref cursor, head & 15, depth + 1));
        }

        return new(Struct) { Ids = [.. ids], Items = items };
    }

    private static void WriteUnsigned(Stream stream, long value)
    {
        for (; (ulong)value >= 0x80; value >>>= 7)
        {
            stream.WriteByte((byte)(value | 0x80));
        }

        stream.WriteByte((byte)value);
    }
}
