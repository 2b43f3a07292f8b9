using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The files of a folder or of a HATS catalogue, as one table with the columns of the first.</summary>
public sealed class FolderTable : TableFile
{
    private static readonly string[] NoteNames =
        ["readme", "license", "licence", "md5sum", "sha1sum", "sha256sum", "thumbs.db", "desktop.ini"];
    private static readonly string[] NoteExtensions =
        [".md", ".json", ".html", ".toml", ".png", ".svg", ".pdf", ".log", ".md5", ".crc"];

    private readonly IReadOnlyList<string> files;
    private readonly string[] expected;
    private long bytesRead;

    public FolderTable(string folder, string[] expected)
        : base(folder)
    {
        (files, this.expected) = (FilesAt(folder), expected);
        using var first = Open(files[0], expected);
        Columns = first.Columns;
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    public override long BytesRead => bytesRead;

    /// <summary>The tables that a path stands for, in the order of their names.</summary>
    public static IReadOnlyList<string> FilesAt(string path)
    {
        if (!Directory.Exists(path))
        {
            return File.Exists(path) ? [path] : throw new InputException($"There is no file or folder {path}.");
        }

        try
        {
            return Walk(path, 0).ToList() is { Count: > 0 } files
                ? files
                : throw new InputException($"The folder {path} holds no table.");
        }
        catch (UnauthorizedAccessException error)
        {
            throw new InputException($"The folder {path} cannot be read: {error.Message}", error);
        }
    }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        foreach (string path in files)
        {
            using var table = Open(path, expected);
            var own = choices.Select(
                choice => choice with { Index = table.Choose(Columns[choice.Index].Name, choice.Kind).Index });
            foreach (var block in table.Blocks([.. own]))
            {
                yield return block;
            }

            bytesRead += new FileInfo(path).Length;
        }
    }

    public override void Dispose()
    {
        // Each file is closed as soon as it has been read.
    }

    private static IEnumerable<string> Walk(string folder, int depth)
    {
        Limits.Check(depth, Limits.Nesting, folder, "levels of folders");
        return HatsFolder.FilesOf(folder) ?? Directory.GetFileSystemEntries(folder).Where(MayBeTable)
            .Order(StringComparer.Ordinal)
            .SelectMany(entry => Directory.Exists(entry) ? Walk(entry, depth + 1) : [entry]);
    }

    /// <summary>Hidden files, checksums and notes come with many downloads. Anything else must be a table.</summary>
    private static bool MayBeTable(string path)
    {
        string name = System.IO.Path.GetFileName(path).ToLowerInvariant();
        return name[0] is not ('.' or '_' or '~')
            && !NoteNames.Any(note => name.StartsWith(note, StringComparison.Ordinal))
            && !NoteExtensions.Contains(System.IO.Path.GetExtension(name));
    }
}
