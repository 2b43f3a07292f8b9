using System.Buffers.Binary;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The values of a Parquet page, less its nulls.</summary>
/// <param name="Numbers">Each number's bits; or where its bytes start in <paramref name="Bytes"/>, and how many they are.</param>
internal sealed record PageValues(long[] Numbers, byte[] Bytes)
{
    // The values of parquet.thrift's Encoding.
    public const int Plain = 0, Runs = 3;
    private const int OldDictionary = 2, Deltas = 5, DeltaLengths = 6, DeltaStrings = 7, Dictionary = 8, SplitBytes = 9;

    public ReadOnlySpan<byte> BytesAt(int index) => Bytes.AsSpan((int)(Numbers[index] >> 32), (int)Numbers[index]);

    public static PageValues Decode(
        ParquetField field, long encoding, ReadOnlySpan<byte> bytes, int count, PageValues? dictionary)
    {
        var data = new ByteCursor(bytes);
        return (encoding, field.Type) switch
        {
            _ when count == 0 => new([], []),
            (Plain, StoredType.Boolean) => OfBits(data.Take((count + 7) / 8), count),
            (Plain, StoredType.Bytes) => OfPrefixed(data, count),
            (Plain, _) => OfFixed(field, data.Take((long)count * field.Width), count),
            (OldDictionary or Dictionary, _) when dictionary is not null => dictionary.Pick(data, count),
            (Runs, StoredType.Boolean) => new(ReadRuns(data.Prefixed(), 1, count), []),
            (Deltas, StoredType.Int32) =>
                new(Array.ConvertAll(PackedIntegers.ReadDeltas(ref data, count), value => (long)(int)value), []),
            (Deltas, StoredType.Int64) => new(PackedIntegers.ReadDeltas(ref data, count), []),
            (DeltaLengths, StoredType.Bytes) => OfSuffixes(field, data, count, shared: null),
            (DeltaStrings, StoredType.Bytes or StoredType.FixedBytes)
                when PackedIntegers.ReadDeltas(ref data, count) is var shared => OfSuffixes(field, data, count, shared),
            (SplitBytes, _) when field.Width > 0 =>
                OfFixed(field, Interleave(data.Take((long)count * field.Width), count), count),
            _ => throw new InvalidDataException(
                $"the column {field.Name} has a page in encoding {encoding}, which its type cannot have"),
        };
    }

    private static long Place(int start, int length) => ((long)start << 32) | (uint)length;

    private static long[] ReadRuns(ReadOnlySpan<byte> bytes, int width, int count)
    {
        long[] values = new long[count];
        PackedIntegers.ReadRuns<long>(bytes, width, values);
        return values;
    }

    private static PageValues OfBits(ReadOnlySpan<byte> bytes, int count)
    {
        long[] values = new long[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = PackedIntegers.At(bytes, i, 1);
        }

        return new(values, []);
    }

    private static PageValues OfFixed(ParquetField field, ReadOnlySpan<byte> bytes, int count)
    {
        var (values, width) = (new long[count], field.Width);
        bool numbers = field.Type is not (StoredType.Int96 or StoredType.FixedBytes);
        for (int i = 0; i < count; i++)
        {
            values[i] = !numbers ? Place(i * width, width)
                : width == 8 ? BinaryPrimitives.ReadInt64LittleEndian(bytes[(8 * i)..])
                : BinaryPrimitives.ReadInt32LittleEndian(bytes[(4 * i)..]);
        }

        return new(values, numbers ? [] : bytes.ToArray());
    }

    private static PageValues OfPrefixed(ByteCursor data, int count)
    {
        var all = data;
        long[] places = new long[data.Count(count)];
        for (int i = 0; i < count; i++)
        {
            int length = data.Prefixed().Length;
            places[i] = Place(all.Remaining - data.Remaining - length, length);
        }

        return new(places, all.Take(all.Remaining).ToArray());
    }

    /// <param name="shared">How many bytes each value takes from the start of the one before it.</param>
    private static PageValues OfSuffixes(ParquetField field, ByteCursor data, int count, long[]? shared)
    {
        long[] places = PackedIntegers.ReadDeltas(ref data, count);
        using var bytes = new PooledList<byte>();
        for (int i = 0, before = 0; i < count; i++)
        {
            var suffix = data.Take((int)places[i]);
            int start = bytes.Count, prefix = (int)(shared?[i] ?? 0);
            ParquetFraming.Require(
                prefix >= 0 && prefix <= start - before && (long)start + prefix + suffix.Length <= Limits.BlockBytes
                && (field.Width == 0 || prefix + suffix.Length == field.Width),
                "a page has text of an impossible length");
            bytes.Extend(prefix);
            bytes.Span.Slice(before, prefix).CopyTo(bytes.Span[start..]);
            bytes.Add(suffix);
            (places[i], before) = (Place(start, bytes.Count - start), start);
        }

        return new(places, bytes.Span.ToArray());
    }

    /// <summary>All the values' first bytes are stored first, then all their second bytes.</summary>
    private static byte[] Interleave(ReadOnlySpan<byte> streams, int count)
    {
        byte[] bytes = new byte[streams.Length];
        for (int at = 0, width = streams.Length / count; at < bytes.Length; at++)
        {
            bytes[at] = streams[at % width * count + at / width];
        }

        return bytes;
    }

    private PageValues Pick(ByteCursor data, int count)
    {
        int width = data.Byte();
        long[] values = ReadRuns(data.Take(data.Remaining), width, count);
        foreach (ref long value in values.AsSpan())
        {
            value = value < Numbers.Length
                ? Numbers[value]
                : throw new InvalidDataException("a page points outside its dictionary");
        }

        return new(values, Bytes);
    }
}
