using System.Numerics;
using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Turns stored rows, with their repeats, restatements and withdrawals, into the current detections in time order.
/// </summary>
internal sealed class CurrentRows : IDisposable
{
    private const int LongRun = 256;

    private readonly RowOrder order = new(), byId = new();
    private readonly PooledList<int> keys = new();
    private readonly PooledList<Tie> ties = new(), unsorted = new();

    /// <summary>A hash of every value that a file gave.</summary>
    public static uint ContentOf(in Detection d)
    {
        static ulong Pair(float a, float b) =>
            ((ulong)BitConverter.SingleToUInt32Bits(a) << 32) | BitConverter.SingleToUInt32Bits(b);
        static ulong Fold(ulong a, ulong b) => Math.BigMul(a ^ 0x9E3779B97F4A7C15, b ^ 0xBF58476D1CE4E5B9, out ulong low) ^ low;
        ulong position = Fold(BitConverter.DoubleToUInt64Bits(d.Ra), BitConverter.DoubleToUInt64Bits(d.Dec));
        ulong light = Fold(d.Band.Code, Pair(d.Mag, d.ScanAngle));
        ulong errors = Fold(Pair(d.AlErrorMas, d.AcErrorMas), Pair(d.AttitudeErrorMas, d.AfMag));
        ulong flags = ((ulong)d.Window.Bits << 32) | (uint)((byte)d.UsableWindows << 16 | (int)d.Traits << 8 | (int)d.Verdict);
        light += float.IsNaN(d.MagError) ? 0 : Hashing.Mix((ulong)BitConverter.SingleToUInt32Bits(d.MagError));
        return (uint)(Hashing.Mix(Fold(position, flags) + Fold(light, errors)) >> 32);
    }

    /// <summary>Is each row current, and in time order already?</summary>
    public static bool AreCurrent(ReadOnlySpan<Detection> rows)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            bool follows = i == 0 || rows[i - 1].Time < rows[i].Time
                || (rows[i - 1].Time == rows[i].Time && rows[i - 1].TransitId < rows[i].TransitId);
            if (!follows || rows[i].Has(DetectionTraits.Withdrawn))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Keeps the last row of each detection of one cell, unless that withdraws it; and keeps their order.</summary>
    /// <param name="keepWithdrawals">
    /// For rows that are not the oldest of their log: the one that withdraws an older row stays, since that may lie on another
    /// spot.
    /// </param>
    public static void KeepLast(PooledList<Detection> rows, bool keepWithdrawals = false)
    {
        using var last = new KeyIndex();
        using var withdrawsOlder = new PooledList<bool>();
        last.Reset(rows.Count);
        for (int i = 0; i < rows.Count; i++)
        {
            ref int entry = ref last.Entry(NameOf(rows[i]));
            withdrawsOlder.Add(keepWithdrawals && entry == KeyIndex.Absent);
            entry = i;
        }

        int row = -1;
        rows.RemoveFrom(0, (in each) =>
            each.Has(DetectionTraits.Withdrawn) ? !withdrawsOlder[++row] : last.Find(NameOf(each)) != ++row);

        // A row with no usable time is withdrawn when one with a time comes, and the two may be stored in either order.
        static long NameOf(in Detection row) =>
            (long)Hashing.Mix(row.TransitId) + (double.IsNaN(row.Time) ? 1 : BitConverter.DoubleToInt64Bits(row.Time + 0.0));
    }

    /// <summary>Leaves each source once, in the order of identifiers.</summary>
    public static void KeepDistinct(PooledList<Source> sources)
    {
        int ordered = 1;
        while (ordered < sources.Count && sources[ordered - 1].SourceId < sources[ordered].SourceId)
        {
            ordered++;
        }

        if (ordered < sources.Count)
        {
            using var ids = new PooledList<long>(sources.Count);
            foreach (ref var source in sources.Span)
            {
                ids.Add(source.SourceId);
            }

            ids.Span.Sort(sources.Span);
            int at = 0;
            sources.RemoveFrom(0, (in _) => at++ > 0 && ids[at - 1] == ids[at - 2]);
        }
    }

    /// <param name="ranks">
    /// Of each row; the highest gives a detection's values. Empty if a later row outranks an earlier one.
    /// </param>
    public void Resolve(ReadOnlySpan<Detection> rows, ReadOnlySpan<int> ranks, PooledList<Detection> current)
    {
        SortByRoughTime(rows);
        var sorted = current.Resize(rows.Length);
        order.Gather(rows, 0, sorted);
        int count = 0;
        for (int start = 0, end; start < rows.Length; start = end)
        {
            end = order.EndOfRun(start);
            if (end == start + 1)
            {
                if (count < start)
                {
                    sorted[count] = sorted[start];
                }

                count += sorted[start].Has(DetectionTraits.Withdrawn) ? 0 : 1;
            }
            else
            {
                count += Settle(rows, ranks, start, end, sorted[count..]);
            }
        }

        current.Resize(count);
    }

    public void Dispose() => Disposal.DisposeAll(order, byId, keys, ties, unsorted);

    private void SortByRoughTime(ReadOnlySpan<Detection> rows)
    {
        double first = double.MaxValue, last = double.MinValue;
        foreach (ref readonly var row in rows)
        {
            (first, last) = (row.Time < first ? row.Time : first, row.Time > last ? row.Time : last);
        }

        double scale = last > first ? Math.Min((int.MaxValue - 2) / (last - first), 1e12) : 0;
        var rough = keys.Resize(rows.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            rough[i] = double.IsNaN(rows[i].Time) ? 0 : 1 + (int)((rows[i].Time - first) * scale);
        }

        order.Sort(rough);
    }

    /// <summary>Orders rows of much the same time exactly, and keeps the current one of each detection.</summary>
    private int Settle(ReadOnlySpan<Detection> rows, ReadOnlySpan<int> ranks, int start, int end, Span<Detection> into)
    {
        var run = ties.Resize(end - start);
        for (int i = 0; i < run.Length; i++)
        {
            int row = order.RowAt(start + i);
            run[i] = new(double.IsNaN(rows[row].Time) ? double.MinValue : rows[row].Time, rows[row].TransitId,
                ranks.IsEmpty ? row : rows[row].Has(DetectionTraits.Copy) ? 0 : ranks[row], row);
        }

        if (run.Length > LongRun)
        {
            SortByRoughId(run);
        }
        else
        {
            run.Sort();
        }

        int count = 0;
        for (int i = 0; i < run.Length; i++)
        {
            int best = run[i].Row;
            for (; i + 1 < run.Length && run[i + 1].Id == run[i].Id && run[i + 1].Time == run[i].Time; i++)
            {
                int rival = run[i + 1].Row;
                best = run[i + 1].Rank > run[i].Rank || Beats(rows[rival], rows[best]) ? rival : best;
            }

            if (!rows[best].Has(DetectionTraits.Withdrawn))
            {
                into[count++] = rows[best];
            }
        }

        return count;
    }

    /// <summary>All the detections of an exposure have one time, and sorting so many by comparison would be slow.</summary>
    private void SortByRoughId(Span<Tie> run)
    {
        long least = long.MaxValue, greatest = long.MinValue;
        foreach (var tie in run)
        {
            if (tie.Time != run[0].Time)
            {
                run.Sort();
                return;
            }

            (least, greatest) = (Math.Min(least, tie.Id), Math.Max(greatest, tie.Id));
        }

        int shift = Math.Max(0, BitOperations.Log2((ulong)(greatest - least)) - BitOperations.Log2((uint)run.Length) - 2);
        var rough = keys.Resize(run.Length);
        for (int i = 0; i < run.Length; i++)
        {
            rough[i] = (int)((ulong)(run[i].Id - least) >> shift);
        }

        byId.Sort(rough);
        run.CopyTo(unsorted.Resize(run.Length));
        byId.Gather(unsorted.Span, 0, run);
        for (int start = 0, end; start < run.Length; start = end)
        {
            if ((end = byId.EndOfRun(start)) > start + 1)
            {
                run[start..end].Sort();
            }
        }
    }

    /// <summary>
    /// Within a segment, only rows with a hashed identifier can differ, and the choice must not follow their order.
    /// </summary>
    private static bool Beats(in Detection rival, in Detection best) =>
        !best.Has(DetectionTraits.Withdrawn) && (rival.Has(DetectionTraits.Withdrawn) || ContentOf(rival) < ContentOf(best));

    private readonly record struct Tie(double Time, long Id, int Rank, int Row) : IComparable<Tie>
    {
        public int CompareTo(Tie other) =>
            Time != other.Time ? (Time < other.Time ? -1 : 1) : Id != other.Id ? (Id < other.Id ? -1 : 1) : Rank - other.Rank;
    }
}
