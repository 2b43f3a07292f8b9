using System.Buffers.Binary;

namespace Gaia.Xm.Tables;

/// <summary>A Parquet file's footer, checked against the bytes that are there before anything is allocated.</summary>
internal static class ParquetFraming
{
    // Field numbers of parquet.thrift: FileMetaData, RowGroup and ColumnChunk.
    public const int Schema = 2, RowCount = 3, RowGroups = 4, Chunks = 1, FilePath = 1;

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

    public static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException(fault);
        }
    }

    public static byte[] ReadAt(FileStream file, long position, int count)
    {
        byte[] bytes = new byte[count];
        file.Position = position;
        file.ReadExactly(bytes);
        return bytes;
    }
}
