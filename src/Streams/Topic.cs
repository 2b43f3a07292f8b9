namespace Gaia.Xm.Streams;

/// <summary>The data topics. The numbers are stored, so they never change.</summary>
public enum Topic : byte
{
    /// <summary>Keyed by time window. Outlives cycles.</summary>
    Detections = 0,

    /// <summary>The catalogue of each cycle. This and the rest are keyed by HEALPix cell.</summary>
    Sources = 1,
    Candidates = 2,
    LinkCounts = 3,
    Deferred = 4,
    Solutions = 5,

    /// <summary>The changes of each cycle's sources, in columns. This and the rest came with format 2.</summary>
    History = 6,

    /// <summary>The columns and names that users carry through.</summary>
    Carried = 7,

    /// <summary>Messages of a subscription that could not be read.</summary>
    SetAside = 8,

    /// <summary>The pages that hold the older entries of the ledger's lists.</summary>
    Ledger = 9,
}

public static class Topics
{
    public const string Control = "control";

    /// <summary>For other people's consumers. Nothing here reads it.</summary>
    public const string Changes = "changes";

    /// <summary>Leaves room, under Kafka's default limit of 1 000 000 bytes, for the key and the framing.</summary>
    public const int MaxValueBytes = 900_000;

    private static readonly string[] Names =
    [
        "detections", "sources", "candidates", "link-counts", "deferred", "solutions", "history", "carried", "set-aside",
        "ledger",
    ];

    public static IReadOnlyList<Topic> All { get; } = Enum.GetValues<Topic>();

    /// <summary>A workspace of format 1 lacks the others, until its first writer adds them.</summary>
    public static bool IsInFormat1(this Topic topic) => topic <= Topic.Solutions;

    public static string Name(this Topic topic) => Names[(int)topic];
}

/// <summary>Where a record is.</summary>
/// <param name="Key">The record's first time window or HEALPix cell.</param>
/// <param name="Serial">
/// Chosen by the transport. With <paramref name="Key"/> it makes a message key that no other record has.
/// </param>
public readonly record struct RecordAddress(Topic Topic, int Partition, long Offset, int Length, int Key, long Serial)
{
    public override string ToString() => $"topic {Topic.Name()}, partition {Partition}, offset {Offset}";
}
