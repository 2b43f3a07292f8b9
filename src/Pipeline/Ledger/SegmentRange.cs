using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>The segments from one number to another, less those that the first so many retractions have withdrawn.</summary>
internal sealed record SegmentRange(Segments All, int First, int Last, int Retractions)
{
    /// <summary>The fewest pages and segments that are just these, in order.</summary>
    public List<SegmentRun> Runs => [.. Find(All.Runs, _ => true, takesPages: true)];

    public OptionalColumns Present => Runs.Aggregate(OptionalColumns.None, (all, run) => all | run.Present);

    /// <summary>The earliest first.</summary>
    public IEnumerable<string> Profiles => Runs.SelectMany(run => run.Profiles);

    /// <summary>Where a row that once only repeated another may now be the one that counts.</summary>
    public KeySet RetractedWindows => KeySet.Of(All.Retractions.Take(Retractions).SelectMany(each => each.Windows.Ranges));

    public bool Contains(int segment) => segment >= First && segment <= Last && !HasRetracted(segment, segment);

    /// <param name="mayMatter">Is asked of pages too, and those that it passes over are not read.</param>
    public IEnumerable<SegmentSealed> Seals(Func<SegmentRun, bool>? mayMatter = null) =>
        Find(All.Runs, mayMatter ?? (_ => true), takesPages: false).Select(run => run.Seal!);

    private bool HasRetracted(int first, int last)
    {
        foreach (var retraction in All.Retractions.AsSpan(0, Retractions))
        {
            if (retraction.Segment >= first && retraction.Segment <= last)
            {
                return true;
            }
        }

        return false;
    }

    private IEnumerable<SegmentRun> Find(SegmentRun[] runs, Func<SegmentRun, bool> mayMatter, bool takesPages)
    {
        foreach (var run in runs)
        {
            if (run.Last < First || run.First > Last || First > Last || !mayMatter(run))
            {
                continue;
            }

            if ((takesPages || run.Seal is not null) && run.First >= First && run.Last <= Last
                && !HasRetracted(run.First, run.Last))
            {
                yield return run;
            }
            else if (run.Seal is null)
            {
                foreach (var part in Find(All.Open(run), mayMatter, takesPages))
                {
                    yield return part;
                }
            }
        }
    }
}
