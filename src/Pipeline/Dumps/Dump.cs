using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// A workspace as files: the data records that are still needed; and as its control topic, every seal and then a snapshot of the
/// rest of the ledger. Those name data records by their addresses, which a restore changes.
/// </summary>
public static class Dump
{
    private const string SchemaFolder = "schemas";

    /// <summary>Pages of the ledger are full of addresses, so they are dumped opened, and a restore makes its own.</summary>
    public static Topic[] DataTopics { get; } = [.. Topics.All.Where(topic => topic != Topic.Ledger)];

    public static WorkspaceStatus Write(string work, string folder, Job job)
    {
        using var workspace = Workspace.Open(work, writer: false);
        return Write(workspace.Ledger, folder, job);
    }

    public static WorkspaceStatus Write(Ledger ledger, string folder, Job job)
    {
        ledger.Find(null);
        using var claimed = new ClaimedFolder(folder, DumpManifest.Name, [SchemaFolder, .. DumpManifest.Files], "A dump");
        WriteData(ledger, folder, job);
        WriteControl(ledger, folder);
        Directory.CreateDirectory(Path.Combine(folder, SchemaFolder, Topics.Control));
        foreach (string name in PublishedSchemas.Names)
        {
            File.WriteAllText(Path.Combine(folder, SchemaFolder, name), PublishedSchemas.Text(name));
        }

        claimed.Finish(manifest => DumpManifest.Write(manifest, folder));
        return WorkspaceStatus.Of(ledger);
    }

    /// <summary>The whole dump is checked before a folder or a topic is made.</summary>
    public static WorkspaceStatus Restore(string folder, string work, KafkaOptions? kafka, Job job)
    {
        long bytes = DumpManifest.Check(folder, job.Cancellation);
        return Workspace.CreateWhole(work, kafka, ledger =>
        {
            foreach (string warning in (ledger.Transport as KafkaTransport)?.Warnings ?? [])
            {
                job.Warn(warning);
            }

            return (ledger.Version == 0 ? Restore(folder, bytes, ledger, job) : null) ?? throw new InputException(
                $"Kafka already has a workspace named '{kafka?.Name}'. Choose another --name, or join it with `gaia-xm init`.");
        });
    }

    /// <returns>Null if another process made the workspace meanwhile.</returns>
    public static WorkspaceStatus? Restore(string folder, long bytes, Ledger ledger, Job job)
    {
        var (moved, done) = (new Dictionary<(Topic, int, long), Task<RecordAddress>>(), 0L);
        job.Advance("restore", 0, 1, 0);
        foreach (var topic in DataTopics)
        {
            foreach (var record in DumpFile.Read(folder, topic.Name()))
            {
                moved[(topic, record.Partition, record.Offset)] = ledger.Transport.Append(topic, record.Key, record.Value);
                job.Advance("restore", done += record.Value.Length, bytes, moved.Count);
            }
        }

        var (pages, segments, saved) = (new PageWriter(ledger.Transport, job), Array.Empty<SegmentRun>(), new LedgerSaved());
        foreach (var records in ReadControl(folder, old => moved[(old.Topic, old.Partition, old.Offset)].GetAwaiter().GetResult())
            .Chunk(job.PageEntries))
        {
            segments = pages.Shorten([.. segments, .. records.OfType<SegmentSealed>().Select(SegmentRun.Of)]);
            saved = records[^1] as LedgerSaved ?? saved;
        }

        saved = pages.Shorten(saved with { Segments = segments });
        job.Advance("restore", 1, 1, moved.Count);
        while (ledger.CyclesEverOpened == 0)
        {
            if (ledger.TryCommit(saved))
            {
                return WorkspaceStatus.Of(ledger);
            }
        }

        return null;
    }

    private static IEnumerable<ControlRecord> ReadControl(string folder, Func<RecordAddress, RecordAddress> move)
    {
        using var bytes = new PooledList<byte>();
        foreach (var record in DumpFile.Read(folder, Topics.Control))
        {
            bytes.Clear();
            bytes.Add(record.Value);
            var avro = new AvroReader(bytes, $"{DumpFile.NameOf(Topics.Control)}, offset {record.Offset}");
            var message = ControlMessage.Blank.Walk(avro);
            avro.Position -= message.Body.Length;
            var read = (ControlRecord.Kinds.GetValueOrDefault(message.Kind) ?? throw avro.Damaged()).Walk(avro);
            yield return read.Walk(new AvroWriter(bytes) { Move = move });
        }
    }

    private static void WriteControl(Ledger ledger, string folder)
    {
        // The outward topic of a restored workspace starts empty, so all its changes are to be published again.
        var saved = ledger.Save() with
        {
            Segments = [],
            Cycles = [.. ledger.Cycles.Select(
                cycle => cycle.Save() with { Published = 0, History = [.. cycle.History.After(ledger.Transport, 0)] })],
        };
        using var file = DumpFile.Create(folder, Topics.Control);
        using PooledList<byte> body = new(), bytes = new();
        foreach (var (offset, record) in ledger.Segments.Append<ControlRecord>(saved).Index())
        {
            body.Clear();
            bytes.Clear();
            record.Walk(new AvroWriter(body));
            new ControlMessage(0, 0, 1, record.Kind, body.Span.ToArray()).Walk(new AvroWriter(bytes));
            file.Append(new(0, offset, 0, bytes.Span.ToArray()));
        }
    }

    /// <summary>If a worker frees a record meanwhile, the dump goes on to the later state, and keeps what it has.</summary>
    private static void WriteData(Ledger ledger, string folder, Job job)
    {
        var (files, written) = (new List<Avro.File.IFileWriter<Dumped>>(), new HashSet<RecordAddress>());
        using var bytes = new PooledList<byte>();
        try
        {
            files.AddRange(DataTopics.Select(topic => DumpFile.Create(folder, topic.Name())));
            job.Advance("dump", 0, 1, 0);
            for (var due = Unwritten(); due.TryDequeue(out var address);)
            {
                try
                {
                    ledger.Transport.Read(address, bytes);
                    files[Array.IndexOf(DataTopics, address.Topic)].Append(
                        new(address.Partition, address.Offset, address.Key, bytes.Span.ToArray()));
                    written.Add(address);
                    job.Advance("dump", written.Count, written.Count + due.Count, written.Count);
                }
                catch (RecordGoneException) when (!ledger.Refresh().LiveIn([address.Topic]).Contains(address))
                {
                    due = Unwritten();
                }
            }
        }
        finally
        {
            Disposal.DisposeAll([.. files]);
        }

        Queue<RecordAddress> Unwritten() => new(ledger.LiveIn([.. DataTopics]).Except(written)
            .OrderBy(address => (address.Topic, address.Partition, address.Offset)));
    }
}
