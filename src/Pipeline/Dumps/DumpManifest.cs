using System.Security.Cryptography;
using System.Text.Json;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>The last file of a dump, with the length and SHA-256 of each topic's.</summary>
internal static class DumpManifest
{
    public const string Name = "dump.json";

    public static string[] Files { get; } =
        [.. Dump.DataTopics.Select(Topics.Name).Append(Topics.Control).Select(DumpFile.NameOf)];

    /// <summary>Also makes the files durable.</summary>
    public static void Write(Stream manifest, string folder)
    {
        using var json = new Utf8JsonWriter(manifest, new() { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteString("maker", "gaia-xm");
        json.WriteNumber("format", AvroWalker.FormatVersion);
        json.WriteStartObject("files");
        foreach (string name in Files)
        {
            using var file = File.Open(Path.Combine(folder, name), FileMode.Open);
            file.Flush(flushToDisk: true);
            json.WriteStartObject(name);
            json.WriteNumber("bytes", file.Length);
            json.WriteString("sha256", HashOf(file));
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.WriteEndObject();
    }

    /// <summary>Refuses a dump that is not as it was written.</summary>
    /// <returns>Its bytes.</returns>
    public static long Check(string folder, CancellationToken cancellation)
    {
        long total = 0;
        foreach (var (name, bytes, hash) in Read(folder))
        {
            cancellation.ThrowIfCancellationRequested();
            string path = Path.Combine(folder, name);
            using var file = File.Exists(path) ? File.OpenRead(path) : throw Refusal(path, "is missing");
            if (file.Length != bytes)
            {
                throw Refusal(
                    path, $"is {(file.Length < bytes ? "cut short" : "damaged")}: it has {file.Length} bytes of {bytes}");
            }

            total += HashOf(file) == hash ? bytes : throw Refusal(path, $"is damaged: its SHA-256 is not that in {Name}");
        }

        return total;
    }

    private static List<(string Name, long Bytes, string? Hash)> Read(string folder)
    {
        string path = Path.Combine(folder, Name);
        if (!File.Exists(path))
        {
            throw new InputException(Directory.Exists(folder)
                ? $"{folder} has no {Name}, which is written last: it is not a dump, or one that was cut short."
                : $"--from: there is no folder {folder}.");
        }

        try
        {
            var manifest = JsonElement.Parse(File.ReadAllBytes(path));
            if (manifest.GetProperty("format").GetInt32() is not AvroWalker.FormatVersion and var format)
            {
                throw new InputException(
                    $"{path} has format version {format}, and this gaia-xm restores version {AvroWalker.FormatVersion}. "
                    + "Use the release that wrote it, or a later one.");
            }

            return [.. from name in Files
                       let entry = manifest.GetProperty("files").GetProperty(name)
                       select (name, entry.GetProperty("bytes").GetInt64(), entry.GetProperty("sha256").GetString())];
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw Refusal(path, "is damaged or cut short");
        }
    }

    private static string HashOf(Stream file) => Convert.ToHexStringLower(SHA256.HashData(file));

    private static InputException Refusal(string path, string fault) =>
        new($"{path} {fault}. Nothing was restored: copy the dump again, or use another.");
}
