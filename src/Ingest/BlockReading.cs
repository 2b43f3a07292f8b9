using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Turns the cells of one file into rows. <see cref="Convert"/> runs on any thread.</summary>
internal interface IRowReader<T>
    where T : unmanaged
{
    IEnumerable<Func<CellBatch>> Blocks();

    RowBatch<T> Convert(CellBatch cells);
}

/// <summary>The rows of one block, and what was wrong with them.</summary>
internal sealed class RowBatch<T>(int count)
    where T : unmanaged
{
    public PooledList<T> Rows { get; } = new(count);

    /// <summary>The first few of the <see cref="Faults"/>.</summary>
    public List<string> Warnings { get; } = [];

    public int Faults { get; set; }

    public int InvalidRows { get; set; }

    public string? FirstInvalid { get; set; }

    public OptionalColumns Present { get; set; }

    public CarriedRows? Carried { get; set; }

    /// <summary>The file, if some of these rows were hashed without all of its columns.</summary>
    public string? PartlyHashed { get; set; }

    public void Remove(RowTest<T> unwanted)
    {
        using var all = Carried;
        Carried = all is null ? null : new();
        for (int row = 0; row < all?.Count; row++)
        {
            if (!unwanted(Rows[row]))
            {
                Carried!.Add(all.Rows[row], all.CellsOf(row));
            }
        }

        Rows.RemoveFrom(0, unwanted);
    }

    /// <summary>Counts a fault, and words it only if it may be shown.</summary>
    public void Warn(Func<string> message)
    {
        if (Faults++ < BlockReading.ShownWarnings)
        {
            Warnings.Add(message());
        }
    }

    /// <summary>Warns of the unreadable cells of a column that a row can do without.</summary>
    public void WarnOfUnreadable(CellBatch cells, int column, Func<int, bool> matters)
    {
        var rows = cells.Columns[column].Unreadable.Keys;
        foreach (int row in rows.Where(row => !cells.BrokenRows.ContainsKey(row) && matters(row)))
        {
            Warn(() => $"{cells.Complaint(row, column)} It is read as empty.");
        }
    }
}

/// <summary>Reads files one after another, and converts their blocks on all threads.</summary>
internal static class BlockReading
{
    public const int ShownWarnings = 20;

    /// <param name="bytesDone">Told the bytes of the files that each batch has used up.</param>
    /// <param name="taken">Shown each batch, just before its rows are given.</param>
    public static IEnumerable<PooledList<T>> Read<T>(
        IReadOnlyList<string> files,
        IEnumerable<string> headers,
        Func<TableFile, IRowReader<T>> readerOf,
        int threads,
        Action<string> warn,
        Action<long> bytesDone,
        Action<RowBatch<T>> taken)
        where T : unmanaged
    {
        long faults = 0, rows = 0, invalid = 0;
        string? firstInvalid = null;
        var blocks = Blocks(files, headers, readerOf);
        foreach (var (table, bytes, batch) in blocks.MapInOrder(threads, block => (block.Table, block.Bytes, block.Convert?.Invoke())))
        {
            bytesDone(bytes);
            if (batch is null)
            {
                if (2 * invalid > rows)
                {
                    throw new InputException(
                        $"{table.Path} is refused, since {invalid} of its {rows} rows are invalid. The first: {firstInvalid}");
                }

                table.Warnings.ForEach(warn);
                (rows, invalid, firstInvalid) = (0, 0, null);
                continue;
            }

            foreach (string warning in batch.Warnings.Take((int)Math.Max(0, ShownWarnings - faults)))
            {
                warn(warning);
            }

            (faults, rows, invalid) = (faults + batch.Faults, rows + batch.Rows.Count, invalid + batch.InvalidRows);
            firstInvalid ??= batch.FirstInvalid;
            taken(batch);
            if (batch.Rows.Count > 0)
            {
                yield return batch.Rows;
            }
        }

        if (faults > ShownWarnings)
        {
            warn($"{faults - ShownWarnings} more warnings about rows are not shown.");
        }
    }

    /// <summary>The cells of a column of reals, or none where the file lacks the column.</summary>
    public static ReadOnlySpan<double> Optional(this CellBatch cells, int column) => column < 0 ? [] : cells.Doubles(column);

    public static double At(this ReadOnlySpan<double> optional, int row) =>
        (uint)row < (uint)optional.Length ? optional[row] : double.NaN;

    /// <summary>Each file's blocks, and then one with no work that marks its end.</summary>
    private static IEnumerable<(TableFile Table, long Bytes, Func<RowBatch<T>>? Convert)> Blocks<T>(
        IReadOnlyList<string> files, IEnumerable<string> headers, Func<TableFile, IRowReader<T>> readerOf)
        where T : unmanaged
    {
        foreach (string path in files)
        {
            using var table = TableFile.Open(path, headers);
            var reader = readerOf(table);
            long done = 0;
            foreach (var decode in reader.Blocks())
            {
                long bytes = Math.Max(0, table.BytesRead - done);
                done += bytes;
                yield return (table, bytes, Convert);

                RowBatch<T> Convert()
                {
                    using var cells = decode();
                    return reader.Convert(cells);
                }
            }

            yield return (table, Math.Max(0, new FileInfo(path).Length - done), null);
        }
    }
}
