using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Engine;

/// <summary>The detections of one run, or of one segment.</summary>
public sealed class Detections
{
    private Detections(Func<Ledger, Job, SegmentSource> read) => Read = read;

    internal Func<Ledger, Job, SegmentSource> Read { get; }

    /// <summary>Files or folders, in any format that <c>gaia-xm run</c> reads.</summary>
    public static Detections FromFiles(params string[] paths) =>
        new((ledger, job) => FileIntake.Read(ledger, paths, new Dictionary<string, string>(), job, _ => { }, carry: null));

    /// <summary>They are enumerated once. Each needs a <see cref="Detection.TransitId"/> of its own.</summary>
    public static Detections FromMemory(IEnumerable<Detection> detections) =>
        new((ledger, job) => MemoryIntake.Segment(ledger, detections, job));
}
