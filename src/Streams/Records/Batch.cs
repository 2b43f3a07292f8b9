namespace Gaia.Xm.Streams;

/// <summary>A data record as a control record names it: where it is, and enough of its content to tell who needs it.</summary>
public sealed record Batch(RecordAddress Address, int LastKey, int Rows, long LeastId = 0, long GreatestId = 0)
{
    public int FirstKey => Address.Key;

    /// <summary>The level of the sky stage that reads it; for a solution, that gave it.</summary>
    public int Level { get; init; }

    /// <summary>Its rows are those of earlier records that no longer stand.</summary>
    public bool TakesBack { get; init; }

    public override string ToString() => Address.ToString();

    public bool MayHold(long firstId, long lastId) => LeastId <= lastId && firstId <= GreatestId;

    public static Batch[] Walk(AvroWalker avro, string name, Batch[] batches, string doc)
    {
        var rows = new Row[batches.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            var (address, lastKey, count, least, greatest) = batches[i];
            var (topic, partition, offset, length, key, serial) = avro.Move?.Invoke(address) ?? address;
            rows[i] = new Row
            {
                Topic = topic,
                Partition = partition,
                Offset = offset,
                Length = length,
                Key = key,
                Serial = serial,
                LastKey = lastKey,
                Rows = count,
                LeastId = least,
                GreatestId = greatest,
                Level = (byte)batches[i].Level,
                TakesBack = batches[i].TakesBack,
            };
        }

        rows = avro.Table(name, Row.Layout, rows, doc);
        var walked = new Batch[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            ref var r = ref rows[i];
            var address = new RecordAddress(r.Topic, r.Partition, r.Offset, r.Length, r.Key, r.Serial);
            walked[i] = new(address, r.LastKey, r.Rows, r.LeastId, r.GreatestId) { Level = r.Level, TakesBack = r.TakesBack };
        }

        return walked;
    }

    private struct Row
    {
        public static readonly Layout<Row> Layout = Describe(default);

        public long Offset, Serial, LeastId, GreatestId;
        public int Partition, Length, Key, LastKey, Rows;
        public Topic Topic;
        public byte Level;
        public bool TakesBack;

        private static Layout<Row> Describe(Row r) => new(
            "Batches", "Data records. One counts only once a control record names it.",
        [
            StoredColumn.Of(ref r, ref r.Topic, "topic", "The topic that holds it."),
            StoredColumn.Of(ref r, ref r.Partition, "partition", "Its partition."),
            StoredColumn.Of(ref r, ref r.Offset, "offset", "Its offset."),
            StoredColumn.Of(ref r, ref r.Length, "length", "The length of its value in bytes."),
            StoredColumn.Of(ref r, ref r.Serial, "serial", "With first_key, makes its message key unique."),
            StoredColumn.Of(ref r, ref r.Key, "first_key", "Its first time window or cell."),
            StoredColumn.Of(ref r, ref r.LastKey, "last_key", "Its last time window or cell."),
            StoredColumn.Of(ref r, ref r.Rows, "row_count",
                "Its rows. For a solution, the detections of all its chunks, given on the last; 0 on the others."),
            StoredColumn.Of(ref r, ref r.LeastId, "least_id", "Its least transit_id or source_id; 0 for a solution."),
            StoredColumn.Of(ref r, ref r.GreatestId, "greatest_id", "Its greatest transit_id or source_id; 0 for a solution."),
            StoredColumn.Of(ref r, ref r.Level, "level", "The level that reads it; for a solution, that gave it.").AddedIn(2),
            StoredColumn.Of(ref r, ref r.TakesBack, "takes_back", "Its rows no longer stand.").AddedIn(2),
        ]);
    }
}
