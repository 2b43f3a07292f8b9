using System.Buffers.Binary;
using Parquet.Meta;

namespace Gaia.Xm.Tables;

/// <summary>
/// A Parquet file's footer and page headers, checked against the bytes that are there before anything is allocated.
/// </summary>
internal static class ParquetFraming
{
    // Field numbers of parquet.thrift: FileMetaData, RowGroup, ColumnChunk, SchemaElement, and then PageHeader.
    public const int Schema = 2, RowCount = 3, RowGroups = 4, Chunks = 1, FilePath = 1;
    private const int Children = 5;
    private const int UnpackedSize = 2, PackedSize = 3, DataPage = 5, DictionaryPage = 7, DataPageV2 = 8, ValueCount = 1;

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public static ThriftValue ReadFooter(FileStream file, string path)
    {
        byte[] tail = file.Length >= 12 ? ReadAt(file, file.Length - 8, 8) : [];
        if (!tail.AsSpan().EndsWith(Magic))
        {
            throw new Core.InputException(
                $"{path} is cut short: it starts as Parquet does, but has no footer. Download or copy it again.");
        }

        uint length = BinaryPrimitives.ReadUInt32LittleEndian(tail);
        Require(length <= file.Length - 12, "its footer is longer than the file");
        Limits.Check(length, Limits.HeaderBytes, path, "bytes of header");
        var cursor = new ByteCursor(ReadAt(file, file.Length - 8 - length, (int)length));
        var footer = ThriftValue.ReadStruct(ref cursor);
        Require(cursor.Remaining == 0 && footer[RowCount] is not null && footer[RowGroups] is not null, "its footer is garbled");

        // The schema is a tree laid out flat, each node with the number of its children.
        var open = new Stack<long>();
        Limits.Check(
            (footer[Schema]?.Items.Count(node => node[Children] is null or { Number: 0 })) ?? 0, Limits.Columns, path, "columns");
        foreach (var node in footer[Schema]?.Items ?? [])
        {
            open.Push(open.TryPop(out long siblings) ? siblings - 1 : 0);
            open.Push(node[Children]?.Number ?? 0);
            Limits.Check(open.Count, Limits.Nesting, path, "levels of nesting");
            while (open.TryPeek(out long left) && left == 0)
            {
                open.Pop();
            }
        }

        Require(open.Count == 0, "its schema is incomplete");
        return footer;
    }

    public static void WriteFooter(string path, ThriftValue footer)
    {
        using var file = new BinaryWriter(File.Create(path));
        file.Write(Magic);
        footer.Write(file.BaseStream);
        file.Write((int)file.BaseStream.Position - Magic.Length);
        file.Write(Magic);
    }

    /// <summary>A footer's row groups, each marked with the file that it lies in.</summary>
    public static IEnumerable<ThriftValue> RowGroupsOf(ThriftValue footer, string path) =>
        from rowGroup in footer[RowGroups]!.Items
        let chunks = rowGroup[Chunks]!.Items.Select(chunk => chunk.With(FilePath, ThriftValue.Of(path)))
        select rowGroup.With(Chunks, ThriftValue.Of(chunks));

    /// <summary>The pages of one column of a row group must hold just the values that the footer declares.</summary>
    public static void CheckPages(FileStream file, ColumnMetaData chunk, string path)
    {
        Limits.Check(chunk.NumValues, Limits.BlockBytes / sizeof(long), path, "values in a column of a row group");
        long at = chunk.DictionaryPageOffset is > 0 and long first ? Math.Min(first, chunk.DataPageOffset) : chunk.DataPageOffset;
        long values = 0;
        while (values < chunk.NumValues)
        {
            Require(at > 0 && at < file.Length, "a column runs past the end of the file");
            byte[] head = ReadAt(file, at, (int)Math.Min(1 << 14, file.Length - at));
            var cursor = new ByteCursor(head);
            var page = ThriftValue.ReadStruct(ref cursor);
            long packed = page[PackedSize]?.Number ?? -1, unpacked = page[UnpackedSize]?.Number ?? -1;
            long count = (page[DataPage] ?? page[DataPageV2])?[ValueCount]?.Number ?? 0;
            long words = page[DictionaryPage]?[ValueCount]?.Number ?? 0;
            at += head.Length - cursor.Remaining;
            Require(packed >= 0 && packed <= file.Length - at, "a page runs past the end of the file");
            Require(unpacked >= 0 && count >= 0 && words <= unpacked, "a page has an impossible size");
            Limits.Check(unpacked, Limits.BlockBytes, path, "bytes in a page");
            (at, values) = (at + packed, values + count);
        }

        Require(values == chunk.NumValues, "a column's pages do not hold the values that its footer declares");
    }

    public static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException(fault);
        }
    }

    private static byte[] ReadAt(FileStream file, long position, int count)
    {
        byte[] bytes = new byte[count];
        file.Position = position;
        file.ReadExactly(bytes);
        return bytes;
    }
}
