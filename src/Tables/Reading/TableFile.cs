using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>A table in any format, recognised by its content. It is streamed, and can be read once.</summary>
/// <example>
/// <code>
/// using var table = TableFile.Open(path);
/// foreach (var batch in table.Read(table.Choose("source_id", CellKind.Integer), table.Choose("ra", CellKind.Real)))
/// {
///     Use(batch.Longs(0), batch.Doubles(1));
/// }
/// </code>
/// </example>
public abstract class TableFile(string path) : IDisposable
{
    public string Path => path;

    public abstract IReadOnlyList<InputColumn> Columns { get; }

    /// <summary>How far reading has come, in bytes on disk.</summary>
    public abstract long BytesRead { get; }

    /// <summary>What the user should know of the file as a whole, once it has been read.</summary>
    public List<string> Warnings { get; protected init; } = [];

    /// <summary>The headers of ra and dec, where the format says which they are.</summary>
    public IReadOnlyDictionary<string, string> PositionHeaders { get; protected init; } = new Dictionary<string, string>();

    /// <summary>As many of the column names as fit on two lines of a message.</summary>
    public string ColumnList
    {
        get
        {
            int length = 0;
            var shown = Columns.Select(column => TextEncoding.Excerpt(column.Name))
                .TakeWhile(name => (length += name.Length + 2) < 200).ToList();
            return string.Join(", ", shown) + (shown.Count < Columns.Count ? $" and {Columns.Count - shown.Count} more" : "");
        }
    }

    /// <param name="path">A file, a folder of files, or a HATS catalogue.</param>
    /// <param name="expected">
    /// Unusual column names that the caller will ask for: they tell a text file's header from its title, and which table of a
    /// FITS file is meant.
    /// </param>
    public static TableFile Open(string path, IEnumerable<string>? expected = null) =>
        Directory.Exists(path) ? new FolderTable(path, [.. expected ?? []]) : FormatDetection.Open(path, expected ?? []);

    /// <summary>The path of a result's table in whichever format it was written, or null.</summary>
    public static string? Find(string folder, string name) =>
        Enum.GetValues<TableFormat>().Select(format => System.IO.Path.Combine(folder, name + TableWriter.ExtensionOf(format)))
            .FirstOrDefault(System.IO.Path.Exists);

    /// <summary>The column of that name in any letter case, or −1.</summary>
    public int IndexOf(string name)
    {
        int[] found = [.. Enumerable.Range(0, Columns.Count).Where(i => ColumnNames.Same(Columns[i].Name, name))];
        return found.Length <= 1
            ? found.FirstOrDefault(-1)
            : throw new InputException(
                $"{Path} has the column {name} twice: as {Columns[found[0]].Name} (column {found[0] + 1}) and as "
                + $"{Columns[found[1]].Name} (column {found[1] + 1}). "
                + $"Say which is meant with --column {name}={Columns[found[0]].Name}, or rename one of them.");
    }

    /// <summary>The column with just that header; else as <see cref="IndexOf"/>. So Gmag and gmag can be told apart.</summary>
    public int IndexOfHeader(string header) =>
        Enumerable.Range(0, Columns.Count).Where(i => Columns[i].Name == header).ToList() is [int exact]
            ? exact
            : IndexOf(header);

    public bool Has(string name) => Columns.Any(column => ColumnNames.Same(column.Name, name));

    public ColumnChoice Choose(string name, CellKind kind) =>
        IndexOfHeader(name) is >= 0 and int index
            ? new(index, kind)
            : throw new InputException($"{Path} has no column {name}. Its columns are: {ColumnList}.");

    public ColumnChoice Identifier(string name) => ColumnChoice.Identifier(Choose(name, CellKind.Integer).Index);

    /// <summary>
    /// The rows in order, each batch good until the next. A cell may be null, but one that is unreadable is refused.
    /// </summary>
    public IEnumerable<CellBatch> Read(params IReadOnlyList<ColumnChoice> choices)
    {
        foreach (var decode in Blocks(choices))
        {
            using var batch = decode();
            batch.RefuseFaults();
            yield return batch;
        }
    }

    /// <summary>The rows in blocks, each of which is decoded once, on any thread, even after the file is closed.</summary>
    public abstract IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices);

    public abstract void Dispose();
}
