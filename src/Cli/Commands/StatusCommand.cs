using System.CommandLine;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Cli;

internal sealed class StatusCommand : Verb
{
    private const int SegmentsShown = 10;

    private readonly Argument<string> work;
    private readonly Option<bool> json, setAside;

    public StatusCommand()
        : base(
            "status", "Show the segments, and how far each cycle has come.", "gaia-xm status work", "gaia-xm status work --json")
    {
        work = HasWorkspace();
        json = HasFlag("--json", "Everything, for scripts.");
        setAside = HasFlag("--set-aside", "Only the messages that were set aside, with their reasons: a JSON object a line.");
    }

    public override void Run(Call call)
    {
        using var workspace = Workspace.Open(call.Get(work), writer: false);
        if (call.Get(setAside))
        {
            ListSetAside(call, workspace.Ledger);
            return;
        }

        var status = WorkspaceStatus.Of(workspace.Ledger);
        if (call.Get(json))
        {
            call.Say(Json(status));
            return;
        }

        call.Say($"Profile: {status.Profile ?? "to be decided by the first segment"}");
        call.Say($"Segments: {status.Segments.Count}, "
            + $"with {status.Detections:N0} detections{(status.Segments.Count > SegmentsShown ? "; the latest:" : "")}");
        for (int index = Math.Max(0, status.Segments.Count - SegmentsShown); index < status.Segments.Count; index++)
        {
            var segment = status.Segments[index];
            call.Say($"  {segment.Number,5}  {segment.SealedAt:u}  {segment.Detections,12:N0}  {segment.Files}"
                + (status.Retractions.Any(each => each.Segment == segment.Number) ? "  (retracted)" : ""));
        }

        if (status.Retractions.Count > 0)
        {
            call.Say($"Retracted segments: {string.Join(", ", status.Retractions.Select(each => each.Segment).Order())}");
        }

        foreach (var (files, parts, missing) in status.Unsealed)
        {
            call.Say($"Not sealed: {files}, in {parts} parts; " + (missing.Length > 0
                ? $"it waits for {IngestCommand.PartsText(missing)}"
                : "all are stored. If none is still running, run one again"));
        }

        foreach (var feed in status.Feeds)
        {
            call.Say(
                $"Topic '{feed.Topic}': sealed to offsets "
                + $"{string.Join(", ", feed.Offsets.Select(pair => $"{pair.Key}:{pair.Value}"))}; "
                + $"{feed.SetAside:N0} set aside{(feed.SetAside > 0 ? " (see --set-aside)" : "")}, {feed.Lost:N0} lost");
        }

        foreach (var cycle in status.Cycles)
        {
            string state = cycle.SegmentsWaiting == 0
                ? "up to date"
                : $"{cycle.SegmentsWaiting} waiting{(cycle.Stage is null ? "" : $", at stage {cycle.Stage}")}";
            call.Say($"Cycle '{cycle.Name}': segments {cycle.From} "
                + $"{(cycle.Through is null ? "onwards" : $"to {cycle.Through}")}, catalogue {cycle.Catalogue ?? "none"}");
            call.Say($"  solved through segment {cycle.SolvedThrough}; {state}");
            call.Say($"  {cycle.Tally.Matched:N0} matched, {cycle.Tally.RejectedTotal:N0} rejected, "
                + $"{cycle.Tally.SourceTotal:N0} sources");
        }
    }

    private static void ListSetAside(Call call, Ledger ledger)
    {
        var options = new JsonSerializerOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        foreach (var segment in ledger.Segments)
        {
            foreach (var message in segment.SetAside.SelectMany(batch => SetAsideRecord.Read(ledger.Transport, batch)))
            {
                call.Say(new JsonObject
                {
                    ["topic"] = segment.Feed,
                    ["partition"] = message.Partition,
                    ["offset"] = message.Offset,
                    ["segment"] = segment.Number,
                    ["reason"] = message.Reason,
                    ["value_base64"] = Convert.ToBase64String(message.Value),
                }.ToJsonString(options));
            }
        }
    }

    private static string Json(WorkspaceStatus status)
    {
        using var text = new MemoryStream();
        using (var json = new Utf8JsonWriter(text, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteString("profile", status.Profile);
            json.WriteNumber("detections", status.Detections);
            json.WriteBoolean("idle", status.Cycles.All(cycle => cycle.SegmentsWaiting == 0));
            var retracted = status.Retractions.Select(each => each.Segment).ToHashSet();
            Summary.WriteEach(json, "segments", status.Segments, segment =>
            {
                json.WriteNumber("number", segment.Number);
                json.WriteString("files", segment.Files);
                json.WriteNumber("detections", segment.Detections);
                json.WriteNumber("new_detections", segment.NewDetections);
                json.WriteString("sealed_at", segment.SealedAt);
                json.WriteBoolean("retracted", retracted.Contains(segment.Number));
            });
            Summary.WriteEach(json, "unsealed", status.Unsealed, segment =>
            {
                json.WriteString("files", segment.Files);
                json.WriteNumber("parts", segment.Parts);
                json.WriteNumber("parts_missing", segment.Missing.Length);
            });
            Summary.WriteEach(json, "cycles", status.Cycles, cycle => Write(json, cycle));
            Summary.WriteEach(json, "subscriptions", status.Feeds, feed =>
            {
                json.WriteString("topic", feed.Topic);
                Summary.WriteCounts(
                    json, "offsets", [.. feed.Offsets.Keys.Select(partition => $"{partition}")], [.. feed.Offsets.Values]);
                json.WriteNumber("set_aside", feed.SetAside);
                json.WriteNumber("lost", feed.Lost);
            });
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(text.ToArray());
    }

    private static void Write(Utf8JsonWriter json, CycleStatus cycle)
    {
        var tally = cycle.Tally;
        json.WriteString("name", cycle.Name);
        json.WriteString("catalogue", cycle.Catalogue);
        json.WriteNumber("from", cycle.From);
        json.WritePropertyName("through");
        json.WriteRawValue(cycle.Through is { } last ? $"{last}" : "null");
        json.WriteNumber("solved_through", cycle.SolvedThrough);
        json.WriteString("solved_at", cycle.SolvedAt?.ToString("yyyy-MM-ddTHH:mm:ssK", null));
        json.WriteNumber("segments_waiting", cycle.SegmentsWaiting);
        json.WriteString("stage", cycle.Stage);
        Summary.WriteCounts(json, "lag", [.. cycle.Lag.Keys], [.. cycle.Lag.Values]);
        json.WriteNumber("matched", tally.Matched);
        Summary.WriteCounts(json, "rejected_by_reason", ResultWords.Reasons.AsSpan(1), tally.Rejected[1..]);
        Summary.WriteCounts(json, "sources_by_status", ResultWords.Statuses, tally.Sources);
    }
}
