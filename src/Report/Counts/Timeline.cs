using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

/// <summary>
/// Kept and rejected detections over time. The bins double in width as the span grows, to the same end in any order.
/// </summary>
internal sealed class Timeline
{
    private const int Bins = 64;

    // A ring: a bin's number is its start over its width, and its place is that number's low bits.
    private (long Kept, long Rejected)[] ring = new (long, long)[Bins];
    private double binsPerDay = 1024;
    private long first = long.MaxValue, last = long.MinValue;

    public bool IsEmpty => first > last;

    public double BinDays => 1 / binsPerDay;

    /// <summary>Days since J2010.0.</summary>
    public double Start => first * BinDays;

    public (long Kept, long Rejected)[] Counts =>
        IsEmpty ? [] : [.. Enumerable.Range(0, (int)(last - first + 1)).Select(bin => ring[(first + bin) & (Bins - 1)])];

    public void AddKept(ReadOnlySpan<Detection> detections)
    {
        foreach (ref readonly var detection in detections)
        {
            At(detection.Time).Kept++;
        }
    }

    /// <summary>An invalid row with no usable time is left out.</summary>
    public void AddRejected(ReadOnlySpan<Detection> detections)
    {
        foreach (ref readonly var detection in detections)
        {
            if (detection.Time is >= MissionTime.Earliest and <= MissionTime.Latest)
            {
                At(detection.Time).Rejected++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref (long Kept, long Rejected) At(double time)
    {
        long bin = (long)Math.Floor(time * binsPerDay);
        bin = bin < first || bin > last ? MakeRoom(bin) : bin;
        return ref ring[bin & (Bins - 1)];
    }

    private long MakeRoom(long bin)
    {
        while (Math.Max(last, bin) - Math.Min(first, bin) >= Bins)
        {
            var wider = new (long Kept, long Rejected)[Bins];
            for (long old = first; old <= last; old++)
            {
                wider[(old >> 1) & (Bins - 1)].Kept += ring[old & (Bins - 1)].Kept;
                wider[(old >> 1) & (Bins - 1)].Rejected += ring[old & (Bins - 1)].Rejected;
            }

            (ring, first, last, bin, binsPerDay) = (wider, first >> 1, last >> 1, bin >> 1, binsPerDay / 2);
        }

        (first, last) = (Math.Min(first, bin), Math.Max(last, bin));
        return bin;
    }
}
