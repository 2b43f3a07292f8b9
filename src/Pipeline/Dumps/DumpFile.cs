using Avro;
using Avro.File;
using Avro.Generic;
using Avro.IO;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>A record in a dump, with the place by which control records name it.</summary>
internal sealed record Dumped(int Partition, long Offset, int Key, byte[] Value);

/// <summary>
/// The records of one topic as an Avro container. A value is in Avro's encoding already, so it is copied as it is, and any reader
/// of Avro still sees its fields.
/// </summary>
internal sealed class DumpFile(Schema schema) : DatumWriter<Dumped>, DatumReader<Dumped>
{
    public Schema Schema => schema;

    public Schema ReaderSchema => schema;

    public Schema WriterSchema => schema;

    public static string NameOf(string topic) => $"{topic}.avro";

    public static IFileWriter<Dumped> Create(string folder, string topic) => DataFileWriter<Dumped>.OpenWriter(
        new DumpFile(Schema.Parse($$"""
            {"type": "record", "name": "Dumped", "fields": [
              {"name": "partition", "type": "int"},
              {"name": "offset", "type": "long"},
              {"name": "key", "type": "int", "doc": "Its first time window or cell."},
              {"name": "length", "type": "int", "doc": "Of the value, in bytes."},
              {"name": "value", "type": ["bytes", {{PublishedSchemas.Text($"{topic}.avsc")}}], "doc": "Bytes in older formats."}
            ]}
            """)),
        Path.Combine(folder, NameOf(topic)));

    public static IEnumerable<Dumped> Read(string folder, string topic)
    {
        using var stream = File.OpenRead(Path.Combine(folder, NameOf(topic)));
        using var file = DataFileReader<Dumped>.OpenReader(stream, null, (written, _) => new DumpFile(written));
        foreach (var record in file.NextEntries)
        {
            yield return record;
        }
    }

    public void Write(Dumped datum, Encoder encoder)
    {
        encoder.WriteInt(datum.Partition);
        encoder.WriteLong(datum.Offset);
        encoder.WriteInt(datum.Key);
        encoder.WriteInt(datum.Value.Length);

        // A value starts with its format version, which Avro stores doubled.
        bool isCurrent = datum.Value is [2 * AvroWalker.FormatVersion, ..];
        encoder.WriteUnionIndex(isCurrent ? 1 : 0);
        if (isCurrent)
        {
            encoder.WriteFixed(datum.Value);
        }
        else
        {
            encoder.WriteBytes(datum.Value);
        }
    }

    public Dumped Read(Dumped reuse, Decoder decoder)
    {
        var record = new Dumped(decoder.ReadInt(), decoder.ReadLong(), decoder.ReadInt(), new byte[decoder.ReadInt()]);
        if (decoder.ReadUnionIndex() == 0)
        {
            return record with { Value = decoder.ReadBytes() };
        }

        decoder.ReadFixed(record.Value);
        return record;
    }
}
