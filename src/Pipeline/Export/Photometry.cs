using System.Buffers.Binary;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>The <c>photometry</c> table: each source's magnitudes in each band, of the detections that entered its fit.</summary>
internal static class Photometry
{
    public static TableBatch Of(Solution solution)
    {
        using var rows = new PooledList<Sums>();
        var matches = solution.Matches.Span;
        int next = 0;
        foreach (ref var solved in solution.Sources.Span)
        {
            int first = rows.Count;
            for (int end = next + solved.MatchedTransits; next < end; next++)
            {
                if (matches[next] is { LowPriority: false, Blended: false } && !float.IsNaN(matches[next].Mag))
                {
                    SumsOf(rows, first, solved.Source.SourceId, matches[next]).Add(matches[next].Mag);
                }
            }

            rows.Span[first..].Sort();
        }

        var batch = new TableBatch(ResultColumns.Photometry, rows.Count);
        var names = new Dictionary<Band, string?> { [default] = null };
        for (int i = 0; i < rows.Count; i++)
        {
            ref var row = ref rows[i];
            double mean = row.Sum / row.Count, squares = Math.Max(0, row.Squares - row.Sum * mean);
            (batch.Longs(0)[i], batch.Longs(2)[i]) = (row.SourceId, row.Count);
            batch.Texts(1)[i] = names.TryGetValue(row.Band, out string? name) ? name : names[row.Band] = row.Band.ToString();
            batch.Doubles(3)[i] = Math.Round((row.First + mean) * 1e4) / 1e4 + 0.0;
            batch.Doubles(4)[i] = row.Count > 1 ? Math.Round(Math.Sqrt(squares / (row.Count - 1)) * 1e4) / 1e4 : double.NaN;
            (batch.Floats(5)[i], batch.Floats(6)[i]) = (row.Least, row.Greatest);
        }

        return batch;
    }

    private static ref Sums SumsOf(PooledList<Sums> rows, int first, long sourceId, in Match match)
    {
        foreach (ref var known in rows.Span[first..])
        {
            if (known.Band == match.Band)
            {
                return ref known;
            }
        }

        rows.Add(new Sums { SourceId = sourceId, Band = match.Band, First = match.Mag, Least = match.Mag, Greatest = match.Mag });
        return ref rows[rows.Count - 1];
    }

    /// <summary>
    /// Of the differences from the first magnitude, which keeps their digits. Bands go in the order of their names.
    /// </summary>
    private struct Sums : IComparable<Sums>
    {
        public long SourceId;
        public Band Band;
        public double Sum, Squares;
        public float First, Least, Greatest;
        public int Count;

        public void Add(float mag)
        {
            double offset = (double)mag - First;
            (Sum, Squares, Count) = (Sum + offset, Squares + offset * offset, Count + 1);
            (Least, Greatest) = (mag < Least ? mag : Least, mag > Greatest ? mag : Greatest);
        }

        public readonly int CompareTo(Sums other) =>
            BinaryPrimitives.ReverseEndianness(Band.Code).CompareTo(BinaryPrimitives.ReverseEndianness(other.Band.Code));
    }
}
