using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Ingest;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Stores what the rows of a segment or a catalogue carry, as they pass. It is filed by cell of the sky, as the result is, and no
/// stage of a round reads it.
/// </summary>
internal sealed class CarriedIntake(ITransport transport, CarriedInput input, Job job)
{
    /// <summary>Thin cells share a record until it has this many rows.</summary>
    private const int SharedRows = 1024;

    private const int RunBytes = 32 << 20, RowBytes = 32;

    /// <summary>For a link radius that is learnt to be wider than the profile's.</summary>
    private const int SpareArcsec = 60;

    private readonly List<(Task<RecordAddress> Address, Batch Content)> written = [];

    private delegate void Placing<T>(in T row, ref CarriedRow carried, List<long> cells);

    /// <summary>Once the rows have passed.</summary>
    public Carried Stored => written.Count == 0 && input.Columns.Length == 1
        ? Carried.None
        : new(input.Columns,
            [.. written.Select(record => record.Content with { Address = record.Address.GetAwaiter().GetResult() })]);

    /// <summary>Of the values that no stage alters.</summary>
    public static uint VersionOf(in Detection row)
    {
        ulong hash = row.Band.Code + (ulong)(row.Traits & DetectionTraits.Copy);
        foreach (double value in (ReadOnlySpan<double>)[row.Time, row.Ra, row.Dec, row.Mag, row.MagError])
        {
            hash = Hashing.Mix(hash + (double.IsNaN(value) ? 0 : BitConverter.DoubleToUInt64Bits(value)));
        }

        return (uint)hash;
    }

    /// <summary>For a new cycle, since a cycle's records go when it is dropped.</summary>
    public static Carried Copy(ITransport transport, Carried carried)
    {
        using var bytes = new PooledList<byte>();
        var copies = Array.ConvertAll(carried.Records, record =>
        {
            transport.Read(record.Address, bytes);
            return (Content: record, Address: transport.Append(Topic.Carried, record.FirstKey, bytes.Span));
        });
        return carried with
        {
            Records = [.. copies.Select(copy => copy.Content with { Address = copy.Address.GetAwaiter().GetResult() })],
        };
    }

    public IEnumerable<PooledList<Detection>> Storing(IEnumerable<PooledList<Detection>> batches) =>
        Storing(batches, (in Detection row, ref CarriedRow carried, List<long> cells) =>
        {
            (carried.Id, carried.Version, carried.MayDiffer) =
                (row.TransitId, VersionOf(row), row.Has(DetectionTraits.HashedId | DetectionTraits.Copy));
            cells.Add(Stages.CellOf(row));
        });

    /// <summary>A name is filed wherever its source may be in a result, so that a row of that is enough to find it.</summary>
    public IEnumerable<PooledList<Source>> Storing(IEnumerable<PooledList<Source>> batches, CycleOpened cycle) =>
        Storing(batches, (in Source row, ref CarriedRow carried, List<long> cells) =>
        {
            carried.Id = row.SourceId;
            Boundary.CellsInReach(row, cycle.FiledArcsec + SpareArcsec, Stages.CellOrder, cells);
        });

    private IEnumerable<PooledList<T>> Storing<T>(IEnumerable<PooledList<T>> batches, Placing<T> place)
        where T : unmanaged
    {
        using var run = new CarriedRows();
        using var cells = new PooledList<int>();
        var own = new List<long>();
        foreach (var batch in batches)
        {
            using (var carried = input.Latest)
            {
                for (int i = 0; i < carried?.Count; i++)
                {
                    own.Clear();
                    place(batch[i], ref carried.Rows[i], own);
                    for (int copy = 0; copy < own.Count && !carried.CellsOf(i).IsEmpty; copy++)
                    {
                        cells.Add((int)own[copy]);
                        run.Add(carried.Rows[i], carried.CellsOf(i));
                    }
                }
            }

            if (run.Count >= job.RowBudget || run.Bytes.Count >= RunBytes)
            {
                Write(run, cells);
            }

            yield return batch;
        }

        Write(run, cells);
    }

    private void Write(CarriedRows run, PooledList<int> cells)
    {
        using var order = new RowOrder();
        using var record = new CarriedRows();
        using var bytes = new PooledList<byte>();
        order.Sort(cells.Span);
        for (int place = 0; place < order.Count; place++)
        {
            record.Add(run.Rows[order.RowAt(place)], run.CellsOf(order.RowAt(place)));
            if (place + 1 == order.Count || (record.Count >= SharedRows && order.KeyAt(place + 1) != order.KeyAt(place))
                || record.Bytes.Count + record.Count * RowBytes > Topics.MaxValueBytes - 2 * CarriedInput.MostBytes)
            {
                bytes.Clear();
                Carried.Write(new AvroWriter(bytes), record);
                var address = transport.Append(Topic.Carried, order.KeyAt(place + 1 - record.Count), bytes.Span);
                var ids = Enumerable.Range(0, record.Count).Select(row => record.Rows[row].Id);
                written.Add((address, new(default, order.KeyAt(place), record.Count, ids.Min(), ids.Max())));
                record.Clear();
            }
        }

        run.Clear();
        cells.Clear();
    }
}
