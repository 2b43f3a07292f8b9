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

/// <summary>Reads files one after another, and converts their blocks on all threads.</summary>
public static class BlockReading
{
    public const int ShownWarnings = 20;

    /// <param name="bytesDone">Told the bytes of the files that each batch has used up.</param>
    /// <param name="taken">Shown each batch, just before its rows are given.</param>
    internal static IEnumerable<PooledList<T>> Read<T>(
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
        var converted = Blocks(files, headers, readerOf)
            .MapInOrder(threads, block => (block.Table, block.Bytes, block.Convert?.Invoke()));
        foreach (var (table, bytes, batch) in converted)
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
