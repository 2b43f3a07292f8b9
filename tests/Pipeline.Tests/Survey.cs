using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>Drives the real pipeline over topics in memory.</summary>
internal sealed class Survey
{
    /// <summary>Starting FASTER takes longer than most tests. What other surveys have left in it must do no harm.</summary>
    private static readonly ThreadLocal<KeyedStore> SharedStore = new(() => KeyedStore.Temporary(Path.GetTempPath()));

    public Survey(
        IEnumerable<Source> catalogue, int partitions = 1, Job? job = null, Dictionary<string, string>? settings = null,
        string profile = "gaia")
    {
        job ??= new Job { Threads = 1 };
        (Broker, Job) = (new(partitions), job with { Store = job.Store ?? SharedStore.Value });
        Ledger = new(Broker.Connect());
        var cycle =
            new CycleOpened { Number = 1, Name = "initial", Profile = profile, Overrides = settings ?? [], FiledArcsec = 5 };
        Ledger.Commit(new CatalogueIntake(Ledger.Transport, Job).Store(Batches(catalogue), cycle));
    }

    /// <summary>Another process, on topics that are there.</summary>
    public Survey(MemoryBroker broker, MemoryBroker.Client? client = null) =>
        (Broker, Job, Ledger) =
            (broker, new() { Threads = 1, Store = SharedStore.Value }, new Ledger(client ?? broker.Connect()).Refresh());

    public MemoryBroker Broker { get; }

    public Ledger Ledger { get; }

    public Job Job { get; }

    public static SegmentSource Segment(IEnumerable<Detection> detections) => new(
        "memory", () => "gaia",
        Batches(detections.Select(row => row.Survey == default ? row with { Survey = SurveyKind.Gaia } : row)), () =>
            OptionalColumns.TransitId | OptionalColumns.Mag | OptionalColumns.ScanAngle, _ => ["memory"]);

    public Survey Ingest(IEnumerable<Detection> detections)
    {
        new SegmentIntake(Ledger, Job).Ingest(Segment(detections));
        return this;
    }

    public Survey Retract(int segment)
    {
        Retraction.Retract(Ledger, segment, Job);
        return this;
    }

    public Survey Work()
    {
        for (var worker = new Worker(Ledger, Job); worker.Step();)
        {
        }

        return this;
    }

    /// <summary>The text of each file of the result.</summary>
    public SortedDictionary<string, string> Export(bool withDetections = true)
    {
        using var scratch = new Scratch();
        Exporter.Export(Ledger.Refresh(), null, scratch["out"], new() { Report = false, WithDetections = withDetections }, Job);
        return new(Directory.GetFiles(scratch["out"]).ToDictionary(path => Path.GetFileName(path), File.ReadAllText));
    }

    private static IEnumerable<PooledList<T>> Batches<T>(IEnumerable<T> rows)
        where T : unmanaged => rows.Chunk(50).Select(chunk =>
        {
            var batch = new PooledList<T>();
            batch.Add(chunk);
            return batch;
        });
}
