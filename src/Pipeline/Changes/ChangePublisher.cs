using Avro;
using Avro.Generic;
using Avro.IO;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Copies committed changes to the outward topic, a message each, and then says so on the control topic. Whoever comes after a crash
/// starts from that mark: so none is lost, and some may come twice.
/// </summary>
internal static class ChangePublisher
{
    /// <summary>A crash repeats little more than this.</summary>
    private const int ChangesPerMark = 100_000;

    /// <summary>Sends some of what is waiting.</summary>
    public static void Publish(Ledger ledger, Cycle cycle)
    {
        var (through, carried) = (cycle.Published, new CarriedColumns(ledger.Transport, cycle));
        try
        {
            foreach (var batch in History.Read(ledger.Transport, cycle, through).TakeWhile(_ => through - cycle.Published < ChangesPerMark))
            {
                ledger.Transport.Publish(Messages.Of(batch, carried, cycle.Name));
                through = batch.Last;
            }

            ledger.Commit(new ChangesPublished(cycle.Opened.Number, through));
        }
        catch (RecordGoneException) when (!ledger.Refresh().Cycles.Contains(cycle))
        {
            // The cycle was dropped meanwhile.
        }
    }

    /// <summary>Apache.Avro's binary encoding by schemas/changes.avsc, with no framing.</summary>
    private static class Messages
    {
        private static readonly RecordSchema Schema = (RecordSchema)Avro.Schema.Parse(PublishedSchemas.Text("changes.avsc"));
        private static readonly GenericDatumWriter<GenericRecord> Writer = new(Schema);

        public static List<(string Key, byte[] Value)> Of(ChangeBatch batch, CarriedColumns carried, string cycle)
        {
            using var table = batch.Table(carried);
            using var bytes = new MemoryStream();
            var (messages, encoder, successors) = (new List<(string, byte[])>(), new BinaryEncoder(bytes), 0);
            for (int row = 0; row < table.Rows; row++)
            {
                var (change, record) = (batch.Changes[row], new GenericRecord(Schema));
                string id = JsonRows.Text(batch.Sources[row].Source.SourceId);
                if (change.Kind == ChangeKind.Retired)
                {
                    long[] ids = [.. batch.Successors.Span[successors..(successors += change.Successors)]];
                    record.Add("successors", Array.ConvertAll(ids, JsonRows.Text));
                }

                for (int column = 0; column < table.Columns.Count && change.Kind != ChangeKind.Retired; column++)
                {
                    record.Add(table.Columns[column].Name, Cell(table, column, row));
                }

                record.Add("sequence", batch.First + row);
                record.Add("cycle", cycle);
                record.Add("change", JsonRows.ChangeWords[(int)change.Kind]);
                record.Add("source_id", id);
                bytes.SetLength(0);
                Writer.Write(record, encoder);
                messages.Add((id, bytes.ToArray()));
            }

            return messages;
        }

        private static object? Cell(TableBatch table, int column, int row) => table.Columns[column].Type switch
        {
            ColumnType.Int64 => table.Longs(column)[row],
            ColumnType.Float64 => table.Doubles(column)[row] is var real && double.IsNaN(real) ? null : real,
            ColumnType.Float32 => table.Floats(column)[row] is var real && float.IsNaN(real) ? null : real,
            ColumnType.Word => table.Columns[column].Words![table.Bytes(column)[row]],
            ColumnType.Text => table.Texts(column)[row],
            _ => table.Bytes(column)[row] != 0,
        };
    }
}
