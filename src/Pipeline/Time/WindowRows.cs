using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>One of so many parts of the identifiers.</summary>
internal readonly record struct IdPart(int Index, int Count)
{
    public bool Holds(in Detection detection) => Count == 1 || (int)(Hashing.Mix(detection.TransitId) % (ulong)Count) == Index;
}

/// <summary>The detections of some windows as they stood after one segment.</summary>
internal sealed class WindowRows(XmSettings settings) : IDisposable
{
    private readonly PooledList<Detection> context = new();
    private readonly Company company = new(settings);

    /// <summary>In time order.</summary>
    public PooledList<Detection> Current { get; } = new();

    /// <summary>Remembers the detections of this part that can make those of other parts spurious, and counts them all.</summary>
    public void KeepContext(SpuriousClassifier classifier)
    {
        company.Add(Current.Span);
        Current.RemoveFrom(0, (in detection) => !classifier.IsContext(detection));
        context.Add(Current.Span);
    }

    /// <summary>Gives each detection its verdict, and then leaves only those of the part and the windows.</summary>
    public void Classify(SpuriousClassifier classifier, IdPart part, KeySet windows)
    {
        if (context.Count > 0)
        {
            Current.RemoveFrom(0, (in detection) => classifier.IsContext(detection));
            Current.Add(context.Span);
            Current.Span.Sort(Detection.CompareByTime);
        }

        classifier.Classify(Current.Span);
        KeepWithin(windows);
        if (context.Count > 0)
        {
            Current.RemoveFrom(0, (in detection) => !part.Holds(detection));
        }

        company.Mark(Current.Span);
    }

    public void Dispose() => Disposal.DisposeAll(context, company, Current);

    private void KeepWithin(KeySet windows)
    {
        var rest = Current.Span;
        int kept = 0;
        foreach (var range in windows.Ranges)
        {
            rest = rest[~rest.BinarySearch(new After(range.First - 1))..];
            int count = ~rest.BinarySearch(new After(range.Last));
            rest[..count].CopyTo(Current.Span[kept..]);
            rest = rest[count..];
            kept += count;
        }

        Current.Resize(kept);
    }

    private readonly record struct After(int Window) : IComparable<Detection>
    {
        public int CompareTo(Detection other) => Stages.WindowOf(other.Time) <= Window ? 1 : -1;
    }
}
