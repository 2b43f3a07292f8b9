using System.Text.Json;
using System.Text.Json.Nodes;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// The counts of a result, and <c>summary.json</c>. It holds nothing that depends on how or when the data arrived.
/// </summary>
public sealed class Summary(Cycle cycle, IReadOnlyList<string> skippedModules)
{
    private const string Maker = "gaia-xm";

    private readonly long[] fates = new long[ResultWords.Fates.Length];
    private Tally tally;
    private long lowPriority, carried;

    public Tally Tally => tally;

    public LearningSummary Learning { get; } = new(cycle.Solved.Findings, cycle.Settings);

    public long Detections => tally.Matched + tally.RejectedTotal;

    public IReadOnlyList<string> SkippedModules => skippedModules;

    /// <summary>Rows of <c>lineage</c>; a source that splits has one for each successor.</summary>
    public long CountOf(Fate fate) => fates[(int)fate];

    /// <summary>The format of the tables beside a summary; null if the file is not one of ours.</summary>
    public static TableFormat? FormatOf(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            using var summary = JsonDocument.Parse(file);
            return summary.RootElement.GetProperty("maker").ValueEquals(Maker)
                && Enum.TryParse(
                    summary.RootElement.GetProperty("table_format").GetString(), ignoreCase: true, out TableFormat format)
                ? format
                : null;
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return null;
        }
    }

    public void Add(Solution solution, bool unmatched)
    {
        tally.Add(solution);
        Learning.Add(solution.Offsets.Span);
        carried += unmatched ? solution.Sources.Count : 0;
        foreach (ref var match in solution.Matches.Span)
        {
            lowPriority += match.LowPriority ? 1 : 0;
        }

        foreach (ref var row in solution.Lineage.Span)
        {
            fates[(int)row.Fate]++;
        }
    }

    /// <summary>So many of the sources that were counted as deleted persist instead.</summary>
    public void Carry(int unseen)
    {
        (carried, fates[(int)Fate.Deleted]) = (carried + unseen, fates[(int)Fate.Deleted] - unseen);
        tally.Sources[(int)SourceStatus.Persisting] += unseen;
    }

    public void Write(string path, ExportOptions options, JsonObject? validation)
    {
        using var file = File.Create(path);
        using var json = new Utf8JsonWriter(file, new() { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteString("maker", Maker);
        json.WriteNumber("format", 1);
        json.WriteString("table_format", options.Format.ToString().ToLowerInvariant());
        if (!options.Part.IsWhole)
        {
            WriteCounts(json, "part", ["number", "of", "round"], [options.Part.Number, options.Part.Count, cycle.Solved.Round]);
        }

        json.WriteString("profile", cycle.Profile);
        json.WriteNumber("generation", cycle.Opened.Generation);
        json.WriteNumber("detections", Detections);
        json.WriteNumber("matched", tally.Matched);
        json.WriteNumber("low_priority", lowPriority);
        json.WriteNumber("rejected", tally.RejectedTotal);
        WriteCounts(json, "rejected_by_reason", ResultWords.Reasons.AsSpan(1), tally.Rejected[1..]);
        json.WriteNumber("sources", tally.SourceTotal);
        WriteCounts(json, "sources_by_status", ResultWords.Statuses, tally.Sources);
        json.WriteNumber("catalogue_sources", cycle.Opened.CatalogueSources);
        WriteCounts(json, "lineage_by_fate", ResultWords.Fates, fates);
        json.WriteNumber("unmatched_carried_over", carried);
        WriteCounts(
            json, "groups", ["closed", "deferred", "cropped"], [tally.GroupsClosed, tally.GroupsDeferred, tally.GroupsCropped]);
        json.WriteStartArray("skipped_modules");
        foreach (string module in skippedModules)
        {
            json.WriteStringValue(module);
        }

        json.WriteEndArray();
        WriteSettings(json);
        Learning.Write(json);
        if (validation is not null)
        {
            json.WritePropertyName("validation");
            validation.WriteTo(json);
        }

        json.WriteEndObject();
        json.Flush();
        file.WriteByte((byte)'\n');
    }

    public static void WriteCounts(Utf8JsonWriter json, string name, ReadOnlySpan<string> words, ReadOnlySpan<long> counts)
    {
        json.WriteStartObject(name);
        for (int i = 0; i < words.Length; i++)
        {
            json.WriteNumber(words[i], counts[i]);
        }

        json.WriteEndObject();
    }

    public static void WriteEach<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (var item in items)
        {
            json.WriteStartObject();
            write(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteSettings(Utf8JsonWriter json, IEnumerable<KeyValuePair<string, string>> values)
    {
        foreach (var (key, text) in values)
        {
            json.WritePropertyName(key);
            if (SettingKeys.All.FirstOrDefault(known => known.Name == key) is not { } setting)
            {
                json.WriteStringValue(text);
            }
            else
            {
                // A law's text has no character that JSON would escape.
                var type = setting.Property.PropertyType;
                bool laws = type == typeof(IReadOnlyList<ErrorLaw>) && text.Length > 0;
                json.WriteRawValue(type.IsValueType ? text : laws ? $"[\"{text.Replace(",", "\", \"")}\"]" : $"[{text}]");
            }
        }
    }

    private void WriteSettings(Utf8JsonWriter json)
    {
        json.WriteStartObject("settings");
        WriteSettings(json, cycle.SettingValues);
        json.WriteString(
            "regions", cycle.Opened.Regions switch { "" => "built-in", CycleRequest.None => CycleRequest.None, _ => "file" });
        json.WriteNumber("kept_transits", cycle.Opened.Keep.Length / sizeof(long));
        json.WriteNumber("bad_attitude_periods", cycle.Opened.BadAttitude.Length / (2 * sizeof(double)));
        json.WriteEndObject();
    }
}
