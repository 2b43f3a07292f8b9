using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>A catalogue: a file, a folder of files, a HATS catalogue, or the folder of an earlier result.</summary>
/// <param name="columns">As in <see cref="InputLayout.Columns"/>.</param>
public sealed class CatalogueFiles(string path, IReadOnlyDictionary<string, string> columns)
{
    private readonly IReadOnlyList<string> files =
        FolderTable.FilesAt(File.Exists(Path.Combine(path, "summary.json")) ? TableFile.Find(path, "sources") ?? path : path);

    public long TotalBytes => files.Sum(file => new FileInfo(file).Length);

    /// <summary>The names of the sources.</summary>
    public CarriedInput Carried { get; } = new();

    /// <summary>The sources in the files' order. The caller disposes each batch.</summary>
    /// <param name="bytesDone">Told each further number of bytes read; they add up to <see cref="TotalBytes"/>.</param>
    /// <exception cref="InputException">A file is refused, which may be after some of its rows have been given.</exception>
    public IEnumerable<PooledList<Source>> Read(int threads, Action<string> warn, Action<long> bytesDone)
    {
        var doubts = new HashSet<string>();
        return BlockReading.Read(
            files, columns.Values, ReaderOf, threads, warn, bytesDone, batch => Carried.Latest = batch.Carried);

        SourceReader ReaderOf(TableFile table)
        {
            var headers = new Headers(table, "generic", columns, catalogue: true);
            var reader = new SourceReader(new(headers), Carried);

            // A motion or parallax under another name, passed over in silence, would cost a fast or near star its matches.
            foreach (string name in (string[])["ref_epoch", "pmra", "pmdec", "parallax"])
            {
                if (!headers.Has(name) && HeaderGuess.For(name, table.Columns).Header != HeaderGuess.NoGuess && doubts.Add(name))
                {
                    warn($"{table.Path} has no column {name}, but one that looks like it. To use that, give "
                        + $"{headers.Advice(name)}.");
                }
            }

            return reader;
        }
    }
}
