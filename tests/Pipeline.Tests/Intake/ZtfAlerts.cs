using Avro;
using Avro.File;
using Avro.Generic;

namespace Gaia.Xm.TestSupport;

/// <summary>Messages as ZTF sends them, with only the fields that we read.</summary>
internal static class ZtfAlerts
{
    private static readonly RecordSchema AlertSchema = (RecordSchema)Schema.Parse("""
        {"type": "record", "name": "alert", "fields": [
          {"name": "candidate", "type": {"type": "record", "name": "seen", "fields": [
            {"name": "candid", "type": "long"}, {"name": "jd", "type": "double"}, {"name": "ra", "type": "double"},
            {"name": "dec", "type": "double"}, {"name": "magpsf", "type": "float"}, {"name": "fid", "type": "int"}]}},
          {"name": "prv_candidates", "type": {"type": "array", "items": "seen"}}]}
        """);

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

    private static GenericRecord Record(RecordSchema schema, params object[] values)
    {
        var record = new GenericRecord(schema);
        schema.Fields.ForEach(field => record.Add(field.Pos, values[field.Pos]));
        return record;
    }
}
