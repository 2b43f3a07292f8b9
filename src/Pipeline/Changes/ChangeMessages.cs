using Avro;
using Avro.IO;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Changes in Avro's binary encoding by schemas/changes.avsc, with no framing. They go straight to Apache.Avro's encoder,
/// since its generic records would take as long as solving the sources.
/// </summary>
internal static class ChangeMessages
{
    /// <summary>The schema's fields after <c>successors</c>: each is null, or a cell of the sources table.</summary>
    private static readonly string[] Cells =
    [
        .. ((RecordSchema)Schema.Parse(PublishedSchemas.Text("changes.avsc"))).Fields.Select(field => field.Name)
            .SkipWhile(name => name != "successors").Skip(1),
    ];

    public static IEnumerable<(string Key, byte[] Value)> Of(ChangeBatch batch, CarriedColumns carried, string cycle)
    {
        using var table = batch.Table(carried);
        using var bytes = new MemoryStream();
        var (encoder, successors) = (new BinaryEncoder(bytes), 0);
        int[] columns = Array.ConvertAll(Cells, table.Columns.Select(column => column.Name).ToList().IndexOf);
        for (int row = 0; row < table.Rows; row++)
        {
            var change = batch.Changes[row];
            string id = JsonRows.Text(batch.Sources[row].Source.SourceId);
            bytes.SetLength(0);
            encoder.WriteLong(batch.First + row);
            encoder.WriteString(cycle);
            encoder.WriteString(JsonRows.ChangeWords[(int)change.Kind]);
            encoder.WriteString(id);
            if (Has(encoder, change.Kind == ChangeKind.Retired))
            {
                WriteIdentifiers(encoder, batch.Successors.Span[successors..(successors += change.Successors)]);
            }

            foreach (int column in columns)
            {
                if (Has(encoder, change.Kind != ChangeKind.Retired && column >= 0 && !IsNull(table, column, row)))
                {
                    WriteCell(encoder, table, column, row);
                }
            }

            yield return (id, bytes.ToArray());
        }
    }

    /// <summary>Chooses the branch of a union with null.</summary>
    private static bool Has(BinaryEncoder encoder, bool value)
    {
        encoder.WriteUnionIndex(value ? 1 : 0);
        return value;
    }

    private static void WriteIdentifiers(BinaryEncoder encoder, ReadOnlySpan<long> ids)
    {
        encoder.SetItemCount(ids.Length);
        foreach (long id in ids)
        {
            encoder.WriteString(JsonRows.Text(id));
        }

        encoder.WriteArrayEnd();
    }

    private static bool IsNull(TableBatch table, int column, int row) => table.Columns[column].Type switch
    {
        ColumnType.Float64 => double.IsNaN(table.Doubles(column)[row]),
        ColumnType.Float32 => float.IsNaN(table.Floats(column)[row]),
        ColumnType.Text => table.Texts(column)[row] is null,
        _ => false,
    };

    private static void WriteCell(BinaryEncoder encoder, TableBatch table, int column, int row)
    {
        switch (table.Columns[column].Type)
        {
            case ColumnType.Int64: encoder.WriteLong(table.Longs(column)[row]); break;
            case ColumnType.Float64: encoder.WriteDouble(table.Doubles(column)[row]); break;
            case ColumnType.Float32: encoder.WriteFloat(table.Floats(column)[row]); break;
            case ColumnType.Word: encoder.WriteString(table.Columns[column].Words![table.Bytes(column)[row]]); break;
            default: encoder.WriteString(table.Texts(column)[row]); break;
        }
    }
}
