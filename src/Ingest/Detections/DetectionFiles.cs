using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>The files of one segment.</summary>
/// <param name="paths">Files, folders of files, and HATS catalogues.</param>
/// <param name="carried">Takes their names and carried cells.</param>
public sealed class DetectionFiles(IReadOnlyList<string> paths, CarriedInput? carried = null)
{
    private const int MaxPlaces = 10;

    private readonly string[] files = [.. paths.SelectMany(FolderTable.FilesAt)];

    private readonly CarriedInput carried = carried ?? new();

    public long TotalBytes => files.Sum(path => new FileInfo(path).Length);

    /// <summary>The optional values that some valid row had, once the files have been read.</summary>
    public OptionalColumns Present { get; private set; }

    /// <summary>The built-in profiles by which the files were read, in the order first met.</summary>
    public List<string> Profiles { get; } = [];

    /// <summary>The rows in the files' order, invalid ones included. The caller disposes each batch.</summary>
    /// <param name="bytesDone">Told each further number of bytes read; they add up to <see cref="TotalBytes"/>.</param>
    /// <exception cref="InputException">A file is refused, which may be after some of its rows have been given.</exception>
    public IEnumerable<PooledList<Detection>> Read(
        InputLayout layout, int threads, Action<string> warn, Action<long> bytesDone, Action<string>? profileMet = null)
    {
        var (warnedOfMag, opened) = (false, 0);
        var audit = new TimeAudit();

        // A row that leaves its identifier empty is hashed by all its cells. Its file is read again for that, as few have one.
        var again = new List<string>();
        var batches = BlockReading.Read(files, layout.Columns.Values, ReaderOf, threads, warn, bytesDone, TakeFirst)
            .Concat(BlockReading.Read(again, layout.Columns.Values, WholeReaderOf, threads, _ => { }, _ => { }, TakeAgain));
        foreach (var batch in batches)
        {
            yield return batch;
        }

        audit.Judge(warn);

        void TakeFirst(RowBatch<Detection> batch)
        {
            if (batch.PartlyHashed is { } path)
            {
                if (!again.Contains(path))
                {
                    again.Add(path);
                }

                batch.Remove((in row) => row.Has(DetectionTraits.HashedId));
            }

            (Present, carried.Latest) = (Present | batch.Present, batch.Carried);
        }

        void TakeAgain(RowBatch<Detection> batch)
        {
            batch.Remove((in row) => !row.Has(DetectionTraits.HashedId));
            carried.Latest = batch.Carried;
        }

        DetectionReader WholeReaderOf(TableFile table) =>
            new(layout.HeadersOf(table), new(), carried, isLast: false, whole: true);

        DetectionReader ReaderOf(TableFile table)
        {
            var headers = layout.HeadersOf(table);
            var reader = new DetectionReader(headers, audit, carried, isLast: ++opened == files.Length);
            if (!Profiles.Contains(headers.Profile))
            {
                Profiles.Add(headers.Profile);
                profileMet?.Invoke(headers.Profile);
            }

            if (!headers.Has("mag") && reader.HasPositions && !warnedOfMag)
            {
                warnedOfMag = true;
                warn(
                    $"{table.Path} has no magnitude column, so it is matched on position alone. If it has one, "
                    + $"give {headers.Advice("mag")}.");
            }

            return reader;
        }
    }

    /// <summary>Reads the files again, to find the first few rows with an identifier.</summary>
    public IReadOnlyList<string> PlacesOf(long transitId, InputLayout layout)
    {
        var places = new List<string>();
        foreach (string path in files)
        {
            using var table = TableFile.Open(path, layout.Columns.Values);
            var reader = new DetectionReader(layout.HeadersOf(table), new(), new(), isLast: false);
            foreach (var decode in reader.Blocks().TakeWhile(_ => places.Count < MaxPlaces))
            {
                using var cells = decode();
                using var rows = reader.Convert(cells).Rows;
                places.AddRange(
                    Enumerable.Range(0, rows.Count).Where(row => rows[row].TransitId == transitId)
                        .Select(row => cells.Place(row)));
            }
        }

        return [.. places.Take(MaxPlaces)];
    }
}
