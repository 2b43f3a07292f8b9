using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>The files of one segment.</summary>
/// <param name="paths">Files, folders of files, and HATS catalogues.</param>
/// <param name="columns">As in <see cref="InputLayout.Columns"/>.</param>
internal sealed class DetectionFiles(IReadOnlyList<string> paths, IReadOnlyDictionary<string, string> columns)
{
    private const int MaxPlaces = 10;

    private readonly string[] files = [.. paths.SelectMany(FolderTable.FilesAt)];

    public long TotalBytes => files.Sum(path => new FileInfo(path).Length);

    /// <summary>The optional values that some valid row had, once the files have been read.</summary>
    public OptionalColumns Present { get; private set; }

    /// <summary>The built-in profile that the first file's columns suggest.</summary>
    public string DetectProfile()
    {
        using var table = TableFile.Open(files[0], columns.Values);
        return SurveyColumns.ProfileOf(table, new ColumnFinder(table, "generic", columns));
    }

    /// <summary>The rows in the files' order, invalid ones included. The caller disposes each batch.</summary>
    /// <param name="bytesDone">Told each further number of bytes read; they add up to <see cref="TotalBytes"/>.</param>
    /// <exception cref="InputException">A file is refused, which may be after some of its rows have been given.</exception>
    public IEnumerable<PooledList<Detection>> Read(InputLayout layout, int threads, Action<string> warn, Action<long> bytesDone)
    {
        bool warnedOfMag = false;
        return BlockReading.Read(files, layout.Columns.Values, ReaderOf, threads, warn, bytesDone, present => Present |= present);

        DetectionReader ReaderOf(TableFile table)
        {
            var finder = new ColumnFinder(table, layout.Profile, layout.Columns);
            var reader = new DetectionReader(finder, layout.Profile);
            if (!finder.Has("mag") && !warnedOfMag)
            {
                warnedOfMag = true;
                warn(
                    $"{table.Path} has no magnitude column, so it is matched on position alone. If it has one, "
                    + $"give {finder.Advice("mag")}.");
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
            var reader = new DetectionReader(new ColumnFinder(table, layout.Profile, layout.Columns), layout.Profile);
            foreach (var decode in table.Blocks(reader.Choices).TakeWhile(_ => places.Count < MaxPlaces))
            {
                using var cells = decode();
                using var rows = reader.Convert(cells).Rows;
                places.AddRange(
                    Enumerable.Range(0, rows.Count).Where(row => rows[row].TransitId == transitId).Select(row => cells.Place(row)));
            }
        }

        return [.. places.Take(MaxPlaces)];
    }
}
