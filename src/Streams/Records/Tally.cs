using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>Counts of what some solutions hold, kept on the control topic so that status and metrics read no data.</summary>
public struct Tally
{
    public const int SizeBins = 8;

    public static readonly Layout<Tally> Layout = Describe(default);

    public long Matched, GroupsClosed, GroupsDeferred, GroupsCropped, GroupedDetections;

    /// <summary>By <see cref="RejectReason"/>.</summary>
    public InlineArray16<long> Rejected;

    /// <summary>By <see cref="SourceStatus"/>.</summary>
    public InlineArray4<long> Sources;

    /// <summary>Groups of up to 1, 4, 16, 64, 256, 1024 and 4096 detections, and larger ones; each is in one bin.</summary>
    public InlineArray8<long> GroupSizes;

    public readonly long RejectedTotal => Sum(Rejected);

    public readonly long SourceTotal => Sum(Sources);

    /// <summary>Those that format 1 has.</summary>
    public static StoredColumn[] Columns<TRow>(ref TRow row, ref Tally t)
        where TRow : unmanaged =>
    [
        Of(ref row, ref t.Matched, "matched", "Matched detections."),
        Of(ref row, ref t.GroupsClosed, "groups_closed", "Groups."),
        Of(ref row, ref t.GroupsDeferred, "groups_deferred", "Those that came from a finer cell."),
        Of(ref row, ref t.GroupsCropped, "groups_cropped", "Those made by cropping."),
        Of(ref row, ref t.GroupedDetections, "grouped_detections", "The detections in them all."),
        Of(ref row, ref t.Rejected, "rejected", "Rejected detections by reason, up to 9.") with { Size = 10 * sizeof(long) },
        Of(ref row, ref t.Sources, "sources", "Sources by status."),
        Of(ref row, ref t.GroupSizes, "group_sizes", "Groups of up to 1, 4, 16, 64, 256, 1024 and 4096 detections, and larger."),
    ];

    public void Add(in Tally other, int times = 1)
    {
        var mine = MemoryMarshal.Cast<Tally, long>(new Span<Tally>(ref this));
        var theirs = MemoryMarshal.Cast<Tally, long>(new ReadOnlySpan<Tally>(in other));
        for (int i = 0; i < mine.Length; i++)
        {
            mine[i] += times * theirs[i];
        }
    }

    public void Add(Solution solution)
    {
        Matched += solution.Matches.Count;
        foreach (ref var rejection in solution.Rejected.Span)
        {
            Rejected[(int)rejection.Reason]++;
        }

        foreach (ref var source in solution.Sources.Span)
        {
            Sources[(int)source.Status]++;
        }

        foreach (ref var group in solution.Groups.Span)
        {
            if (group.IsGroup)
            {
                int size = group.Matches + group.Rejected;
                GroupsClosed++;
                GroupsDeferred += group.Deferrals > 0 ? 1 : 0;
                GroupsCropped += group.Cropped ? 1 : 0;
                GroupedDetections += size;
                GroupSizes[Math.Min((33 - BitOperations.LeadingZeroCount((uint)size - 1)) / 2, SizeBins - 1)]++;
            }
        }
    }

    private static Layout<Tally> Describe(Tally t) => new("Tally", "Counts of a result.",
    [
        .. Columns(ref t, ref t),
        Of(ref t, ref t.Rejected[10], "more_rejected", "By reason, from 10 on.") with { Size = 6 * sizeof(long) },
    ]);

    private static long Sum(ReadOnlySpan<long> counts)
    {
        long sum = 0;
        foreach (long count in counts)
        {
            sum += count;
        }

        return sum;
    }
}
