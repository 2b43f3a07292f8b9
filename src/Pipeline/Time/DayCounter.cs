using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Gaia.Xm.Core;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Counts added and withdrawn detections by survey and day. They come in time order, so each survey has one count open.
/// </summary>
internal sealed class DayCounter
{
    /// <summary>By survey: one more than the place of its latest count.</summary>
    private readonly int[] latest = new int[SurveyKinds.Count];

    public List<DayCount> Counts { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Detection row, int change)
    {
        if (row.IsUnplaced)
        {
            return;
        }

        ref int end = ref latest[(int)row.Survey];
        if (Stages.DayOf(row.Time) is var day && (end == 0 || Counts[end - 1].Day != day))
        {
            Counts.Add(new(row.Survey, day, 0));
            end = Counts.Count;
        }

        CollectionsMarshal.AsSpan(Counts)[end - 1].Detections += change;
    }
}
