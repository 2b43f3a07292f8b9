using System.Globalization;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The files of a HATS catalogue: a Parquet file, or a folder of them, for each of some HEALPix cells.</summary>
public static class HatsFolder
{
    public const string Dataset = "dataset", PartitionList = "partition_info.csv", SchemaFile = "_common_metadata";
    public const string FootersFile = "_metadata", Builder = "gaia-xm";

    /// <summary>Our own addition, beside the dataset: the rows that have no position, and so no cell.</summary>
    public const string Unplaced = "no_position.parquet";

    public static IReadOnlyList<string> PropertyFiles { get; } = ["hats.properties", "properties"];

    /// <summary>Within the dataset, and without its suffix.</summary>
    public static string PartitionOf(long order, long cell) => $"Norder={order}/Dir={cell / 10_000 * 10_000}/Npix={cell}";

    /// <summary>The Parquet files of a catalogue, or of a collection's main catalogue; null for any other folder.</summary>
    public static IReadOnlyList<string>? FilesOf(string folder)
    {
        // A collection also holds margins and indices, which repeat rows. Its pointer is followed only to a folder of its own.
        var collection = ReadProperties(Path.Combine(folder, "collection.properties"));
        if (collection?.GetValueOrDefault("hats_primary_table_url") is { } main)
        {
            folder = Path.Combine(folder, Path.GetFileName(main.TrimEnd('/')).Trim('.'));
        }

        string dataset = Path.Combine(folder, Dataset), list = Path.Combine(folder, PartitionList);
        string unplaced = Path.Combine(folder, Unplaced);
        if (PropertiesOf(folder) is not { } properties)
        {
            return null;
        }

        string suffix = properties.GetValueOrDefault("hats_npix_suffix", ".parquet").Trim('/');
        var entries = File.Exists(list) ? Listed(list).Select(cell => Path.Combine(dataset, cell + suffix))
            : Directory.Exists(dataset) ? Directory.GetDirectories(dataset, "Norder=*").Order(StringComparer.Ordinal)
            : throw new InputException($"The HATS catalogue {folder} has no folder {Dataset}.");
        List<string> files = [.. entries.SelectMany(entry => Path.Exists(entry)
            ? FolderTable.FilesAt(entry)
            : throw new InputException(
                $"The HATS catalogue {folder} is incomplete: it lacks {entry}. Download or copy it again."))];
        if (long.TryParse(properties.GetValueOrDefault("hats_nrows"), CultureInfo.InvariantCulture, out long declared)
            && files.Sum(ParquetTable.RowsIn) is var rows && rows < declared)
        {
            throw new InputException(
                $"The HATS catalogue {folder} is incomplete: it declares {declared} rows, and its partitions hold {rows}. "
                + $"To read only the partitions that are there, give its folder {Dataset}.");
        }

        files.AddRange(File.Exists(unplaced) ? [unplaced] : []);
        return files.Count > 0 ? files : [Path.Combine(dataset, SchemaFile)];
    }

    /// <summary>The headers of ra and dec, if a file is a partition of a catalogue that names them.</summary>
    public static Dictionary<string, string> PositionHeadersFor(string file)
    {
        int dataset = file.Replace('\\', '/').LastIndexOf($"{Dataset}/Norder=", StringComparison.Ordinal);
        return (dataset < 0 ? [] : PropertiesOf(file[..dataset]) ?? [])
            .Where(pair => pair.Key is "hats_col_ra" or "hats_col_dec")
            .ToDictionary(pair => pair.Key["hats_col_".Length..], pair => pair.Value);
    }

    public static bool IsOurs(string folder) => PropertiesOf(folder)?.GetValueOrDefault("hats_builder") == Builder;

    /// <summary>The files and folders in a catalogue of ours that we did not write.</summary>
    public static IEnumerable<string> AddedTo(string folder)
    {
        string list = Path.Combine(folder, PartitionList);
        var inDataset = (File.Exists(list) ? Listed(list) : []).Select(cell => cell + ".parquet").Append(SchemaFile)
            .Append(FootersFile);
        var own = new HashSet<string>();
        foreach (string file in inDataset.Select(name => $"{Dataset}/{name}").Concat([PartitionList, Unplaced, .. PropertyFiles]))
        {
            string[] parts = file.Split('/');
            own.UnionWith(Enumerable.Range(1, parts.Length).Select(count => Path.Combine([folder, .. parts[..count]])));
        }

        return Directory.EnumerateFileSystemEntries(folder, "*", SearchOption.AllDirectories)
            .Where(entry => !own.Contains(entry));
    }

    private static List<string> Listed(string path)
    {
        using var table = TableFile.Open(path, ["Norder", "Npix"]);
        return [.. table.Read(table.Choose("Norder", CellKind.Integer), table.Choose("Npix", CellKind.Integer))
            .SelectMany(
                cells => Enumerable.Range(0, cells.Rows).Select(row => PartitionOf(cells.Longs(0)[row], cells.Longs(1)[row])))];
    }

    private static Dictionary<string, string>? PropertiesOf(string folder) =>
        PropertyFiles.Select(name => ReadProperties(Path.Combine(folder, name))).FirstOrDefault(found => found is not null);

    private static Dictionary<string, string>? ReadProperties(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        Limits.Check(new FileInfo(path).Length, Limits.HeaderBytes, path, "bytes of header");
        return File.ReadLines(path).Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(parts => parts.Length == 2)
            .DistinctBy(parts => parts[0]).ToDictionary(parts => parts[0], parts => parts[1]);
    }
}
