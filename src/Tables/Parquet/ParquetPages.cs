using System.Numerics;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// Entries of one column. Each has a definition level, which is the highest where it has a value; and in a list a repetition
/// level, which is 0 where a row starts. Levels that could only be 0 are not stored.
/// </summary>
internal sealed record ParquetPage(int Entries, byte[]? Definitions, byte[]? Repetitions, PageValues Values);

/// <summary>
/// The pages of one column of a row group, each checked against the bytes that are there before anything is allocated.
/// </summary>
internal sealed class ParquetPages
{
    // Field numbers of parquet.thrift: ColumnMetaData, PageHeader, and the headers of the three kinds of page.
    private const int Codec = 4, ValueCount = 5, FirstData = 9, FirstDictionary = 11;
    private const int UnpackedSize = 2, PackedSize = 3, DataV1 = 5, DictionaryPage = 7, DataV2 = 8;
    private const int Count = 1, EncodingV1 = 2, DefinitionEncoding = 3, RepetitionEncoding = 4;
    private const int EncodingV2 = 4, DefinitionBytes = 5, RepetitionBytes = 6, IsPacked = 7;

    private readonly FileStream file;
    private readonly ParquetField field;
    private readonly string path;
    private readonly long codec;
    private long position;
    private PageValues? dictionary;

    public ParquetPages(FileStream file, ParquetField field, ThriftValue chunk, string path)
    {
        (this.file, this.field, this.path, codec, EntriesLeft) = (file, field, path, chunk.Whole(Codec), chunk.Whole(ValueCount));
        position = chunk.Whole(FirstData);
        position = chunk[FirstDictionary]?.Number is > 0 and long first && (first < position || position == 0) ? first : position;
        if (codec == ParquetCodecs.Lzo)
        {
            throw new InputException($"{path} is compressed with LZO, which is not read. Write it again with any other codec.");
        }
    }

    public long EntriesLeft { get; private set; }

    /// <summary>The next page that has entries.</summary>
    public ParquetPage Next()
    {
        while (true)
        {
            ParquetFraming.Require(
                EntriesLeft > 0, $"the column {field.Name} does not hold the rows that its row group declares");
            var header = ReadHeader();
            long packedSize = header.Whole(PackedSize), size = header.Whole(UnpackedSize);
            ParquetFraming.Require(packedSize <= file.Length - position, "a page runs past the end of the file");
            Limits.Check(Math.Max(size, packedSize), Limits.BlockBytes, path, "bytes in a page");
            byte[] packed = ParquetFraming.ReadAt(file, position, (int)packedSize);
            position += packedSize;
            long count = (header[DataV1] ?? header[DataV2] ?? header[DictionaryPage])?.Whole(Count) ?? 0;
            Limits.Check(count, Limits.BlockCells, path, "values in a page");
            if (header[DictionaryPage] is not null)
            {
                dictionary =
                    PageValues.Decode(field, PageValues.Plain, ParquetCodecs.Unpack(codec, packed, (int)size), (int)count, null);
            }
            else if (count > 0)
            {
                EntriesLeft -= count;
                ParquetFraming.Require(EntriesLeft >= 0, "a column's pages hold more values than its footer declares");
                return header[DataV1] is { } first
                    ? ReadV1(first, new(ParquetCodecs.Unpack(codec, packed, (int)size)), (int)count)
                    : ReadV2(header[DataV2]!, new(packed), size, (int)count);
            }
        }
    }

    private static byte[]? Levels(ReadOnlySpan<byte> runs, int highest, int count)
    {
        if (highest == 0)
        {
            return null;
        }

        byte[] levels = new byte[count];
        PackedIntegers.ReadRuns<byte>(runs, BitOperations.Log2((uint)highest) + 1, levels);
        ParquetFraming.Require(
            !levels.AsSpan().ContainsAnyExceptInRange((byte)0, (byte)highest), "a page has an impossible level");
        return levels;
    }

    /// <summary>A header does not declare its length, and its statistics may hold long text.</summary>
    private ThriftValue ReadHeader()
    {
        ParquetFraming.Require(position > 0 && position < file.Length, "a column runs past the end of the file");
        for (int tried = 1 << 10; ; tried *= 16)
        {
            byte[] head = ParquetFraming.ReadAt(file, position, (int)Math.Min(tried, file.Length - position));
            var cursor = new ByteCursor(head);
            try
            {
                var header = ThriftValue.ReadStruct(ref cursor);
                position += head.Length - cursor.Remaining;
                return header;
            }
            catch (InvalidDataException) when (head.Length == tried && tried < Limits.LineBytes)
            {
                continue;
            }
        }
    }

    private ParquetPage ReadV1(ThriftValue header, ByteCursor data, int count)
    {
        ParquetFraming.Require(
            (field.Repeated == 0 || header.Whole(RepetitionEncoding) == PageValues.Runs)
            && (field.Defined == 0 || header.Whole(DefinitionEncoding) == PageValues.Runs),
            "its levels are in the encoding BIT_PACKED, which Parquet has given up");
        byte[]? repetitions = Levels(field.Repeated > 0 ? data.Prefixed() : [], field.Repeated, count);
        byte[]? definitions = Levels(field.Defined > 0 ? data.Prefixed() : [], field.Defined, count);
        return Page(count, definitions, repetitions, header.Whole(EncodingV1), data.Take(data.Remaining));
    }

    /// <summary>Here the levels come before the part that is compressed, if any is.</summary>
    private ParquetPage ReadV2(ThriftValue header, ByteCursor data, long size, int count)
    {
        byte[]? repetitions = Levels(data.Take(header.Whole(RepetitionBytes)), field.Repeated, count);
        byte[]? definitions = Levels(data.Take(header.Whole(DefinitionBytes)), field.Defined, count);
        size = Math.Max(0, size - header.Whole(RepetitionBytes) - header.Whole(DefinitionBytes));
        var values = ParquetCodecs.Unpack(
            header[IsPacked]?.IsFalse == true ? ParquetCodecs.None : codec, data.Take(data.Remaining), (int)size);
        return Page(count, definitions, repetitions, header.Whole(EncodingV2), values);
    }

    private ParquetPage Page(int count, byte[]? definitions, byte[]? repetitions, long encoding, ReadOnlySpan<byte> bytes)
    {
        int present = definitions?.AsSpan().Count((byte)field.Defined) ?? count;
        return new(count, definitions, repetitions, PageValues.Decode(field, encoding, bytes, present, dictionary));
    }
}
