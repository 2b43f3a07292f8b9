using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>The shares of a stage that a worker does in one step: one slice of the keys, for some of the partitions.</summary>
internal sealed record Shares(int Slice, int Slices, int[] Held, int Partitions)
{
    /// <summary>
    /// Each partition has about so many blocks of cells, and a stage at least so many jobs, to even out the work.
    /// </summary>
    private const int Spread = 16;

    /// <summary>Smaller jobs would write more and thinner records.</summary>
    private const int JobsPerShare = 4;

    /// <summary>The first slice in which a worker has shares to do; null if it has none.</summary>
    /// <param name="partitions">Fewer than the round has, if it was opened before a dump and restore.</param>
    public static Shares? NextOf(Round round, IReadOnlyCollection<int> held, int partitions) => Enumerable.Range(0, round.Slices)
        .Select(slice => new Shares(
            slice, round.Slices,
            [.. Enumerable.Range(0, round.Partitions)
                .Where(own => held.Contains(own % partitions) && round.Awaits(slice * round.Partitions + own))],
            round.Partitions))
        .FirstOrDefault(shares => shares.Held.Length > 0);

    public static List<KeySet> CutIntoJobs(IReadOnlyList<Batch> inputs, KeySet keys, int mostRows, int shares = 1) =>
        inputs.CutIntoJobs(keys, Math.Clamp(
            inputs.Overlapping(keys).RowCount() / Math.Max(Spread, shares * JobsPerShare), mostRows / 32 + 1, mostRows));

    public static List<KeySet> CutEvenly(KeySet keys, int jobs) =>
        [.. keys.Keys.Chunk((int)(keys.Count / jobs) + 1).Select(some => keys.Within(some[0], some[^1]))];

    public ShareDone Record(Cycle cycle) =>
        new(cycle.Opened.Number, cycle.Round!.State.Round, cycle.Round.Stage, Slice * Partitions + Held[0])
        {
            Stamp = cycle.Round.Opened.Stamp,
            OtherShares = KeySet.Of(Held.Skip(1).Select(own => Slice * Partitions + own)),
        };

    /// <summary>
    /// Every worker cuts what is due into the same jobs, and gives the shares equal runs of their rows. A worker's partitions are
    /// mostly neighbours, so it reads few records that another needs.
    /// </summary>
    public List<KeySet> Deal(IReadOnlyList<Batch> inputs, KeySet due, int mostRows)
    {
        var waiting = new Queue<Batch>(inputs.Overlapping(due).OrderBy(batch => batch.FirstKey));
        var (own, total, dealt) = (new List<KeySet>(), waiting.RowCount() + 1.0, 0L);
        foreach (var job in CutIntoJobs(inputs, due, mostRows, Partitions))
        {
            long before = dealt;
            while (waiting.TryPeek(out var batch) && batch.FirstKey <= job.Ranges[^1].Last)
            {
                dealt += waiting.Dequeue().Rows;
            }

            var (slice, partition) = Math.DivRem((int)((before + dealt) / (2 * total) * Slices * Partitions), Partitions);
            own.AddRange(slice == Slice && Held.Contains(partition) ? [job] : []);
        }

        return own;
    }

    /// <summary>Cells go to the partitions by their place, so that a worker meets again those that it has in its view.</summary>
    /// <param name="occupied">About how many cells the level has.</param>
    public KeySet Select(KeySet due, long occupied)
    {
        int shift = (int)long.Log2(occupied / (Partitions * Spread));
        long count = due.Count;
        return Slices == 1 && Held.Length == Partitions ? due : KeySet.Of(
            due.Keys.Where(
                (cell, index) => (long)index * Slices / count == Slice && Held.Contains((cell >> shift) % Partitions)));
    }
}
