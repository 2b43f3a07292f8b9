using System.Buffers.Binary;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>One table of a FITS file: the first with a column of a name that we know.</summary>
internal sealed class FitsTable : StreamedTable
{
    private const int BlockBytes = 1 << 20, HeapRows = 256;

    private readonly List<FitsColumn> fields = [];
    private readonly int width;
    private readonly long rows, dataBytes, heapStart, heapEnd;
    private FileStream? heap;
    private long heapRead;

    public FitsTable(InputStream input, HashSet<string> names)
        : base(input)
    {
        var (header, primary) = TablesIn(input).ElementAtOrDefault(NumberOfWanted(Path, names));
        if (header is null)
        {
            throw new InputException($"{Path} is FITS, but has no table: it is an image, or is cut short.");
        }

        var systems = new FitsSystems(header, primary, input);
        Limits.Check(header.Count("NAXIS1"), Limits.LineBytes, Path, "bytes in a row");
        Limits.Check(header.Count("TFIELDS"), Limits.Columns, Path, "columns");
        (width, rows, dataBytes) = ((int)header.Count("NAXIS1"), header.Count("NAXIS2"), header.DataBytes);
        long position = input.BytesUnpacked, offset = 0;
        for (int number = 1; number <= header.Count("TFIELDS"); number++)
        {
            fields.Add(FitsColumn.Read(header, systems, number, offset, input));
            offset += fields[^1].Width;
        }

        offset = header.IsAsciiTable ? fields.Select(field => field.Offset + field.Width).Append(width).Max() : offset;
        if (offset != width || fields.Exists(field => field.Offset < 0) || width == 0 || header.Count("NAXIS") != 2)
        {
            throw input.Damaged($"its columns take {offset} bytes a row, and NAXIS1 says {width}");
        }

        Limits.Check(fields.Sum(field => field.Width) / width, Limits.Overlap, Path, "columns in the same bytes");
        if (input.KnownLength is { } length && rows > (length - position) / width)
        {
            throw input.CutShort($"its header declares {rows} rows, and it holds {(length - position) / width}");
        }

        (heapStart, heapEnd) = (position + header.Count("THEAP", width * rows, dataBytes), position + dataBytes);
        Columns = EmbeddedHeaders.Complete(fields.ConvertAll(field => field.About), header, Path);
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        heap = choices.Any(choice => fields[choice.Index].InHeap) ? InputStream.OpenSeekable(Path) : null;
        int most = heap is null ? BlockBytes / width : Math.Min(BlockBytes / width, HeapRows);
        for (long done = 0; done < rows;)
        {
            var (first, count) = (done, (int)Math.Clamp(most, 1, rows - done));
            Limits.CheckCells(count, choices.Count, Path);
            var bytes = new PooledList<byte>();
            int read = Input.Fill(bytes.Resize(count * width));
            if (read < bytes.Count)
            {
                throw Input.CutShort($"its header declares {rows} rows, and it holds {done + read / width}");
            }

            // The heap can be read only while the file is open.
            var early = heap is null ? null : Decode(bytes, first, choices);
            yield return () => early ?? Decode(bytes, first, choices);
            done += count;
        }

        CheckRest();
    }

    public override void Dispose()
    {
        heap?.Dispose();
        base.Dispose();
    }

    /// <summary>Each table's header and the primary one, with the stream at its rows.</summary>
    private static IEnumerable<(FitsHeader Table, FitsHeader Primary)> TablesIn(InputStream input)
    {
        for (FitsHeader? primary = null; FitsHeader.Read(input) is { } header;)
        {
            primary ??= header;
            if (header["XTENSION"] is "BINTABLE" or "TABLE")
            {
                yield return (header, primary);
            }

            if (input.Skip(header.DataBytes) < header.DataBytes)
            {
                throw input.CutShort("it ends within the data that a FITS header declares");
            }

            input.Skip(FitsHeader.PaddingAfter(header.DataBytes));
        }
    }

    /// <summary>
    /// Many files start with a small table of metadata. Where none has a name that we know, the widest is likeliest.
    /// </summary>
    private static int NumberOfWanted(string path, HashSet<string> names)
    {
        using var input = new InputStream(path);
        var widths = new List<int>();
        foreach (var (header, _) in TablesIn(input))
        {
            int width = (int)Math.Min(header.Count("TFIELDS"), Limits.Columns);
            if (Enumerable.Range(1, width).Any(number => names.Contains(ColumnNames.Normalize(header[$"TTYPE{number}"] ?? ""))))
            {
                return widths.Count;
            }

            widths.Add(width);
        }

        return widths.IndexOf(widths.DefaultIfEmpty().Max());
    }

    /// <summary>After the rows come the heap, zeros up to a whole block, and then another header or nothing.</summary>
    private void CheckRest()
    {
        long heapBytes = dataBytes - width * rows;
        if (Input.Skip(heapBytes) < heapBytes)
        {
            throw Input.CutShort("it ends within its table's heap");
        }

        int padding = FitsHeader.PaddingAfter(dataBytes);
        Span<byte> rest = new byte[padding + FitsHeader.CardBytes];
        rest = rest[..Input.Fill(rest)];
        var next = rest[Math.Min(padding, rest.Length)..];
        if (rest[..^next.Length].ContainsAnyExcept("\0 "u8)
            || (next.ContainsAnyExcept("\0 \r\n"u8) && !next.StartsWith("XTENSION"u8)))
        {
            throw Input.Damaged($"there are more data after the {rows} rows that its header declares");
        }

        if (next.StartsWith("XTENSION"u8))
        {
            Warnings.Add($"{Path} has further extensions after its table, which are not read.");
        }

        if (Input.KnownLength is null)
        {
            Input.Skip(long.MaxValue); // Gzip's checksum comes last.
        }
    }

    private CellBatch Decode(PooledList<byte> bytes, long first, IReadOnlyList<ColumnChoice> choices)
    {
        int count = bytes.Count / width;
        var batch = new CellBatch(this, choices, count, "row");
        foreach (var column in batch.Columns)
        {
            var field = fields[column.Index];
            for (int row = 0; row < count; row++)
            {
                var cell = bytes.Span.Slice(row * width + (int)field.Offset, (int)field.Width);
                field.Field.Decode(field.InHeap ? FromHeap(field, cell, first + row + 1) : cell, column);
            }
        }

        batch.EndRows(first + 1, count);
        bytes.Dispose();
        return batch;
    }

    private byte[] FromHeap(FitsColumn field, ReadOnlySpan<byte> descriptor, long row)
    {
        var (count, offset) = descriptor.Length == 8
            ? (BinaryPrimitives.ReadInt32BigEndian(descriptor), BinaryPrimitives.ReadInt32BigEndian(descriptor[4..]))
            : (BinaryPrimitives.ReadInt64BigEndian(descriptor), BinaryPrimitives.ReadInt64BigEndian(descriptor[8..]));
        var stored = (BinaryField)field.Field;
        if (count is < 0 or > Limits.LineBytes || offset < 0
            || offset > Math.Min(heapEnd, heap!.Length) - heapStart - stored.BytesOf(count))
        {
            throw Input.Damaged($"row {row}, column {field.About.Name}, points outside the table's heap");
        }

        byte[] cell = new byte[stored.BytesOf(count)];
        heapRead += cell.Length;
        Limits.Check(heapRead / (heap.Length + Limits.LineBytes), Limits.Overlap, Path, "readings of its heap");
        heap.Position = heapStart + offset;
        heap.ReadExactly(cell);
        return cell;
    }
}
