using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Counts of what some solutions hold, kept on the control topic so that status and metrics read no data.</summary>
internal struct Tally
{
    public const int SizeBins = 8;

    public long Matched, GroupsClosed, GroupsDeferred, GroupsCropped, GroupedDetections;

    /// <summary>By <see cref="RejectReason"/>.</summary>
    public InlineArray16<long> Rejected;

    /// <summary>By <see cref="SourceStatus"/>.</summary>
    public InlineArray4<long> Sources;

    /// <summary>Groups of up to 1, 4, 16, 64, 256, 1024 and 4096 detections, and larger ones; each is in one bin.</summary>
    public InlineArray8<long> GroupSizes;

    public readonly long RejectedTotal => Sum(Rejected);

    public readonly long SourceTotal => Sum(Sources);

    public void Add(in Tally other)
    {
        var mine = MemoryMarshal.Cast<Tally, long>(new Span<Tally>(ref this));
        var theirs = MemoryMarshal.Cast<Tally, long>(new ReadOnlySpan<Tally>(in other));
        for (int i = 0; i < mine.Length; i++)
        {
            mine[i] += theirs[i];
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
