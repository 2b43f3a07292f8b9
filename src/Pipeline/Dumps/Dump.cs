using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// A workspace as files: the control records that count, and the data records that are still needed. It knows nothing of what
/// either hold, except that control records name data records by their addresses, which a restore changes.
/// </summary>
internal static class Dump
{
    private const string SchemaFolder = "schemas";

    public static WorkspaceStatus Write(string work, string folder, Job job)
    {
        var counted = new List<ControlRecord>();
        using var workspace = Workspace.Open(work, writer: false, counted.Add);
        return Write(workspace.Ledger, counted, folder, job);
    }

    /// <param name="counted">The records that the ledger has counted, and goes on adding to.</param>
    public static WorkspaceStatus Write(Ledger ledger, List<ControlRecord> counted, string folder, Job job)
    {
        ledger.Find(null);
        using var claimed = new ClaimedFolder(folder, DumpManifest.Name, [SchemaFolder, .. DumpManifest.Files], "A dump");
        WriteData(ledger, folder, job);
        using (var file = DumpFile.Create(folder, Topics.Control))
        {
            // The outward topic of a restored workspace starts empty, so all its changes are to be published again.
            using var bytes = new PooledList<byte>();
            foreach (var (offset, record) in counted.Where(record => record is not ChangesPublished).Index())
            {
                bytes.Clear();
                Restored.Write(record, bytes);
                file.Append(new(0, offset, 0, bytes.Span.ToArray()));
            }
        }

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
        foreach (var topic in Topics.All)
        {
            foreach (var record in DumpFile.Read(folder, topic.Name()))
            {
                moved[(topic, record.Partition, record.Offset)] = ledger.Transport.Append(topic, record.Key, record.Value);
                job.Advance("restore", done += record.Value.Length, bytes, moved.Count);
            }
        }

        var restored = Restored.Of(ControlRecords(folder), Move);
        job.Advance("restore", 1, 1, moved.Count);
        ledger.Commit(restored);
        return ledger.Restoration == restored.Token ? WorkspaceStatus.Of(ledger) : null;

        // A record that was superseded is not in the dump, but must still be told from the others.
        RecordAddress Move(RecordAddress old)
        {
            var place = (old.Topic, old.Partition, old.Offset);
            moved.TryAdd(place, Task.FromResult(old with { Partition = 0, Offset = -1 - moved.Count }));
            return moved[place].GetAwaiter().GetResult();
        }
    }

    private static IEnumerable<ControlRecord> ControlRecords(string folder)
    {
        using var bytes = new PooledList<byte>();
        foreach (var record in DumpFile.Read(folder, Topics.Control))
        {
            bytes.Clear();
            bytes.Add(record.Value);
            yield return Restored.Read(new(bytes, $"{DumpFile.NameOf(Topics.Control)}, offset {record.Offset}"));
        }
    }

    /// <summary>If a worker frees a record meanwhile, the dump goes on to the later state, and keeps what it has.</summary>
    private static void WriteData(Ledger ledger, string folder, Job job)
    {
        var (files, written) = (new List<Avro.File.IFileWriter<Dumped>>(), new HashSet<RecordAddress>());
        using var bytes = new PooledList<byte>();
        try
        {
            files.AddRange(Topics.All.Select(topic => DumpFile.Create(folder, topic.Name())));
            job.Advance("dump", 0, 1, 0);
            for (var due = Unwritten(); due.TryDequeue(out var address);)
            {
                try
                {
                    ledger.Transport.Read(address, bytes);
                    files[(int)address.Topic].Append(new(address.Partition, address.Offset, address.Key, bytes.Span.ToArray()));
                    written.Add(address);
                    job.Advance("dump", written.Count, written.Count + due.Count, written.Count);
                }
                catch (RecordGoneException) when (ledger.Refresh().Live.All(batch => batch.Address != address))
                {
                    due = Unwritten();
                }
            }
        }
        finally
        {
            Disposal.DisposeAll([.. files]);
        }

        Queue<RecordAddress> Unwritten() => new(ledger.Live.Select(batch => batch.Address).Except(written)
            .OrderBy(address => (address.Topic, address.Partition, address.Offset)));
    }
}
