using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>A catalogue: a file, a folder of files, a HATS catalogue, or the folder of an earlier result.</summary>
/// <param name="columns">As in <see cref="InputLayout.Columns"/>.</param>
internal sealed class CatalogueFiles(string path, IReadOnlyDictionary<string, string> columns)
{
    private readonly IReadOnlyList<string> files =
        FolderTable.FilesAt(File.Exists(Path.Combine(path, "summary.json")) ? TableFile.Find(path, "sources") ?? path : path);

    public long TotalBytes => files.Sum(file => new FileInfo(file).Length);

    /// <summary>The sources in the files' order. The caller disposes each batch.</summary>
    /// <param name="bytesDone">Told each further number of bytes read; they add up to <see cref="TotalBytes"/>.</param>
    /// <exception cref="InputException">A file is refused, which may be after some of its rows have been given.</exception>
    public IEnumerable<PooledList<Source>> Read(int threads, Action<string> warn, Action<long> bytesDone) =>
        BlockReading.Read(files, columns.Values, table => new SourceReader(new(table, "generic", columns, catalogue: true)), threads, warn, bytesDone);
}
