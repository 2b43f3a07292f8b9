using System.Text.Json;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>A folder that holds the embedded log, or the address of a broker that holds the topics.</summary>
public sealed class Workspace : IDisposable
{
    private const string FileName = "workspace.json";

    private Workspace(string folder, Ledger ledger) => (Folder, Ledger) = (folder, ledger);

    public string Folder { get; }

    public Ledger Ledger { get; }

    /// <summary>Null if it is embedded.</summary>
    public KafkaOptions? Kafka => ReadPointer(Folder);

    /// <summary>Holds each worker's keyed view of the topics, which is rebuilt if it is lost.</summary>
    public string ViewFolder => ViewFolderIn(Folder);

    public static bool Exists(string folder) => File.Exists(Path.Combine(folder, FileName));

    /// <summary>Is this a workspace's folder, or that of its log or view?</summary>
    public static bool Owns(string folder) =>
        Exists(folder) || (new DirectoryInfo(folder) is { Name: "log" or "view", Parent: { } parent } && Exists(parent.FullName));

    /// <param name="writer">False for commands that only read, which then work beside a writer.</param>
    public static Workspace Open(string folder, bool writer) => Connect(folder, ReadPointer(folder), writer, create: false);

    /// <summary>
    /// Makes the folder and the topics, or finds those of an <c>init</c> that did not finish. It opens no cycle.
    /// </summary>
    /// <param name="beforeTopics">Called before a new workspace's Kafka topics are made. If it throws, none is.</param>
    public static Workspace Create(string folder, KafkaOptions? kafka, Action? beforeTopics = null)
    {
        if (Exists(folder))
        {
            return ReadPointer(folder) == kafka
                ? Connect(folder, kafka, writer: true, create: true, beforeTopics)
                : throw new InputException($"{folder} is already a workspace, with other storage. Choose another folder.");
        }

        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any(IsForeign)))
        {
            throw new InputException($"{folder} is not an empty folder. A workspace needs one of its own.");
        }

        Directory.CreateDirectory(folder);
        string path = Path.Combine(folder, FileName);
        using (var file = File.Create(path + ".new"))
        {
            WritePointer(file, kafka);
        }

        File.Move(path + ".new", path, overwrite: true);
        return Connect(folder, kafka, writer: true, create: true, beforeTopics);

        // The root of a mounted volume has lost+found.
        static bool IsForeign(string path) => Path.GetFileName(path) is not ("lost+found" or FileName + ".new");
    }

    /// <summary>One that leaves nothing behind, for a job that is <see cref="Job.IsOneOff"/>.</summary>
    public static Workspace Temporary() => Directory.Exists(Path.GetTempPath())
        ? new(Path.GetTempPath(), new(new TemporaryTransport(Path.GetTempPath())))
        : throw new InputException($"There is no temporary folder {Path.GetTempPath()}. Correct TMPDIR, or give --work.");

    /// <summary>Makes a workspace that is one only once it has been filled.</summary>
    public static T CreateWhole<T>(string folder, KafkaOptions? kafka, Func<Ledger, T> fill)
    {
        using var claimed = new ClaimedFolder(folder, FileName, ["log"], "A workspace");
        using var workspace = Connect(folder, kafka, writer: true, create: true);
        var result = fill(workspace.Ledger);
        claimed.Finish(file => WritePointer(file, kafka));
        return result;
    }

    /// <summary>Removes what <see cref="Create"/> made.</summary>
    public static void Delete(string folder, bool keepFolder)
    {
        foreach (string part in new[] { LogFolder(folder), ViewFolderIn(folder) }.Where(Directory.Exists))
        {
            Directory.Delete(part, recursive: true);
        }

        if (Exists(folder))
        {
            File.Delete(Path.Combine(folder, FileName));
        }

        if (!keepFolder && Directory.Exists(folder) && !Directory.EnumerateFileSystemEntries(folder).Any())
        {
            Directory.Delete(folder);
        }
    }

    public void Dispose() => Ledger.Transport.Dispose();

    private static string LogFolder(string folder) => Path.Combine(folder, "log");

    private static string ViewFolderIn(string folder) => Path.Combine(folder, "view");

    private static Workspace Connect(string folder, KafkaOptions? kafka, bool writer, bool create, Action? beforeTopics = null)
    {
        ITransport transport = kafka is null
            ? EmbeddedTransport.Open(LogFolder(folder), writer)
            : KafkaTransport.Open(kafka, create, writer, beforeTopics);
        var workspace = new Workspace(folder, new(transport));
        try
        {
            workspace.Ledger.Refresh();
            return workspace;
        }
        catch
        {
            workspace.Dispose();
            throw;
        }
    }

    private static void WritePointer(FileStream file, KafkaOptions? kafka)
    {
        using var json = new Utf8JsonWriter(file, new() { Indented = true });
        json.WriteStartObject();
        json.WriteNumber("format", AvroWalker.FormatVersion);
        if (kafka is not null)
        {
            json.WriteStartObject("kafka");
            json.WriteString("brokers", kafka.Brokers);
            json.WriteString("name", kafka.Name);
            json.WriteNumber("partitions", kafka.Partitions);
            json.WriteString("properties_file", kafka.PropertiesFile);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.Flush();
        file.Flush(flushToDisk: true);
    }

    private static KafkaOptions? ReadPointer(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{folder} is not a workspace: it has no {FileName}. Make one with `gaia-xm init {folder}`.");
        }

        try
        {
            using var document = JsonDocument.Parse(File.ReadAllBytes(path));
            if (document.RootElement.GetProperty("format").GetInt32() is (< 1 or > AvroWalker.FormatVersion) and var format)
            {
                throw new EngineException(
                    $"{path} has format version {format}, and this gaia-xm knows versions up to {AvroWalker.FormatVersion}. "
                    + "Use the release that wrote it, or a later one.");
            }

            return document.RootElement.TryGetProperty("kafka", out var kafka)
                ? new(
                    kafka.GetProperty("brokers").GetString() ?? "",
                    kafka.GetProperty("name").GetString() ?? "",
                    kafka.GetProperty("partitions").GetInt32(),
                    kafka.GetProperty("properties_file").GetString(),
                    folder)
                : null;
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new EngineException($"{path} is damaged: {error.Message}", error);
        }
    }
}
