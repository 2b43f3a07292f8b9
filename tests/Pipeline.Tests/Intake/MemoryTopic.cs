using System.Collections;
using System.Text;
using Avro;
using Avro.File;
using Avro.Generic;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>Another producer's topic, in memory.</summary>
internal sealed class MemoryTopic(int partitions = 1)
{
    private static readonly RecordSchema AlertSchema = (RecordSchema)Schema.Parse("""
        {"type": "record", "name": "alert", "fields": [
          {"name": "candidate", "type": {"type": "record", "name": "seen", "fields": [
            {"name": "candid", "type": "long"}, {"name": "jd", "type": "double"}, {"name": "ra", "type": "double"},
            {"name": "dec", "type": "double"}, {"name": "magpsf", "type": "float"}, {"name": "fid", "type": "int"}]}},
          {"name": "prv_candidates", "type": {"type": "array", "items": "seen"}}]}
        """);

    private readonly List<FeedMessage> messages = [];
    private readonly long[] ends = new long[partitions];

    public static byte[] Json(Detection d) => Encoding.UTF8.GetBytes(
        $$"""{"transit_id": {{d.TransitId}}, "time": {{d.Time:R}}, "ra": {{d.Ra:R}}, "dec": {{d.Dec:R}}, "mag": {{d.Mag:R}}, """
        + $$""" "scan_angle": {{d.ScanAngle:R}}}""");

    public static byte[] Alert(Detection candidate, params IEnumerable<Detection> history)
    {
        using var bytes = new MemoryStream();
        using (var file = DataFileWriter<GenericRecord>.OpenWriter(new GenericDatumWriter<GenericRecord>(AlertSchema), bytes))
        {
            file.Append(Record(AlertSchema, Seen(candidate), history.Select(Seen).ToArray()));
        }

        return bytes.ToArray();

        static GenericRecord Seen(Detection d) =>
            Record((RecordSchema)AlertSchema["candidate"].Schema, d.TransitId, d.Time + 2455197.5, d.Ra, d.Dec, d.Mag, 1);
    }

    public MemoryTopic Send(params IEnumerable<byte[]> values)
    {
        foreach (byte[] value in values)
        {
            int partition = messages.Count % partitions;
            messages.Add(new(partition, ends[partition]++, 1000 + messages.Count, value));
        }

        return this;
    }

    /// <param name="batchSize">Asked for each batch.</param>
    public Subscription Subscribe(Ledger ledger, Job job, Func<int> batchSize) =>
        new(new Reader(this, batchSize), new(null, new(null, new Hashtable())), ledger, job) { Beat = default };

    public void Drain(Survey survey, int batchSize = int.MaxValue)
    {
        using var subscription = Subscribe(survey.Ledger, survey.Job, () => batchSize);
        while (!subscription.IsAtEnd)
        {
            subscription.Poll(default);
        }
    }

    private static GenericRecord Record(RecordSchema schema, params object[] values)
    {
        var record = new GenericRecord(schema);
        schema.Fields.ForEach(field => record.Add(field.Pos, values[field.Pos]));
        return record;
    }

    private sealed class Reader(MemoryTopic topic, Func<int> batchSize) : IFeed
    {
        private int next, left = batchSize();

        public string Topic => "alerts";

        public bool IsAtEnd => Lag == 0;

        public long Lag => topic.messages.Count - next;

        public void StartAt(IReadOnlyDictionary<int, long> offsets) => next = (int)offsets.Values.Sum();

        public FeedMessage? Next(TimeSpan wait)
        {
            if (left-- > 0 && !IsAtEnd)
            {
                return topic.messages[next++];
            }

            left = batchSize();
            return null;
        }

        public void Dispose()
        {
        }
    }
}
