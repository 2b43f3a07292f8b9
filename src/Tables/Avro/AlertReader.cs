using Avro;
using Avro.Generic;
using Avro.IO;

namespace Gaia.Xm.Tables;

/// <summary>
/// Reads one block's records into cells. Apache.Avro passes over all that is not asked for, cut-outs included, and builds no
/// object; this bounds how deep it goes and how long it takes.
/// </summary>
internal sealed class AlertReader : DefaultReader, IDisposable
{
    /// <summary>A null or an empty record takes no bytes, so a few bytes could claim any number of them.</summary>
    private const int ValuesPerByte = 16;

    private const string Position = "ra";

    private readonly AlertSchema schema;
    private readonly ArraySegment<byte> data;
    private readonly MemoryStream stream;
    private readonly BinaryDecoder decoder;
    private readonly CellBatch batch;

    /// <summary>Where each field of the present alert starts.</summary>
    private readonly long[] alertStarts;
    private long valuesLeft;
    private int depth;

    private AlertReader(AlertSchema schema, ArraySegment<byte> data, CellBatch batch)
        : base(schema.Root, schema.Root)
    {
        (this.schema, this.data, this.batch) = (schema, data, batch);
        decoder = new(stream = new(data.Array!, data.Offset, data.Count));
        alertStarts = new long[schema.Root.Count];
        valuesLeft = ValuesPerByte * (data.Count + 64L);
    }

    /// <param name="first">The number of the block's first record.</param>
    /// <exception cref="InvalidDataException">The bytes do not follow the schema.</exception>
    public static void Read(AlertSchema schema, AvroBlock block, long first, CellBatch batch)
    {
        using var reader = new AlertReader(schema, block.Data, batch);
        try
        {
            for (long alert = first, end = first + reader.Believed(block.Records); alert < end; alert++)
            {
                reader.ReadAlert(alert);
            }
        }
        catch (Exception error) when (error is AvroException or ArgumentException or IOException or OverflowException)
        {
            throw new InvalidDataException("a record in it ends early, or does not follow its schema", error);
        }

        if (reader.stream.Position != block.Data.Count)
        {
            throw new InvalidDataException($"a block in it does not end with its {block.Records} records");
        }
    }

    public void Dispose() => stream.Dispose();

    protected override void Skip(Schema writerSchema, Decoder d)
    {
        if (++depth > Limits.Nesting || --valuesLeft < 0)
        {
            throw new InvalidDataException(valuesLeft < 0
                ? "it claims far more values than it has bytes"
                : $"its values are over the limit of {Limits.Nesting} levels of nesting");
        }

        base.Skip(writerSchema, d);
        depth--;
    }

    /// <summary>The type of the value that comes next: for a union, the branch that the data name.</summary>
    private Schema Resolve(Schema declared)
    {
        var type = declared is UnionSchema union ? union[decoder.ReadUnionIndex()] : declared;
        return type is LogicalSchema logical ? logical.BaseSchema : type;
    }

    /// <summary>A count of things that take a byte or more, if they could fit.</summary>
    private int Believed(long count) => count >= 0 && count <= data.Count - stream.Position
        ? (int)count
        : throw new InvalidDataException("a length in it runs past the end of its data");

    private void ReadAlert(long alert)
    {
        if (schema.Detection is null)
        {
            ReadRow(schema.Root, alert, isHistory: false);
            return;
        }

        foreach (var field in schema.Root.Fields)
        {
            alertStarts[field.Pos] = stream.Position;
            var type = Resolve(field.Schema);
            if (field.Pos == schema.Detection.Pos)
            {
                ReadRow(type, alert, isHistory: false);
            }
            else if (field.Pos == schema.History?.Pos && type is ArraySchema history)
            {
                for (long left = decoder.ReadArrayStart(); left > 0; left = left > 1 ? left - 1 : decoder.ReadArrayNext())
                {
                    Believed(left);
                    ReadRow(Resolve(history.ItemSchema), alert, isHistory: true);
                }
            }
            else
            {
                Skip(type, decoder);
            }
        }
    }

    private void ReadRow(Schema type, long alert, bool isHistory)
    {
        if (type is not RecordSchema { Count: > 0 } record)
        {
            Skip(type, decoder);
            return;
        }

        // Where each field starts: a detection and its history have their fields in different orders.
        Span<long> starts = record.Count <= 256 ? stackalloc long[256] : new long[record.Count];
        bool placed = !isHistory;
        foreach (var field in record.Fields)
        {
            starts[field.Pos] = stream.Position;
            var value = Resolve(field.Schema);
            placed |= field.Name == Position && value.Tag != Schema.Type.Null;
            Skip(value, decoder);
        }

        if (!placed)
        {
            return;
        }

        long end = stream.Position;
        foreach (var column in batch.Columns)
        {
            if (column.Index < schema.Shared.Length)
            {
                stream.Position = alertStarts[schema.Shared[column.Index].Pos];
                ReadCell(Resolve(schema.Shared[column.Index].Schema), column);
            }
            else if (record.TryGetField(schema.Columns[column.Index].Name, out var field))
            {
                stream.Position = starts[field.Pos];
                ReadCell(Resolve(field.Schema), column);
            }
            else
            {
                column.AddNull();
            }
        }

        stream.Position = end;
        if (isHistory)
        {
            batch.CopiedRows.Add(batch.Rows);
        }

        batch.EndRow(alert);
        Limits.CheckCells(batch.Rows, batch.Columns.Length, batch.File.Path);
    }

    /// <summary>A compound value is null.</summary>
    private void ReadCell(Schema type, CellColumn column)
    {
        switch (type.Tag)
        {
            case Schema.Type.Boolean:
                column.Add(decoder.ReadBoolean());
                break;
            case Schema.Type.Int or Schema.Type.Long:
                column.Add(decoder.ReadLong());
                break;
            case Schema.Type.Enumeration:
                column.Add(((EnumSchema)type)[decoder.ReadEnum()]);
                break;
            case Schema.Type.Float:
                column.Add(decoder.ReadFloat());
                break;
            case Schema.Type.Double:
                column.Add(decoder.ReadDouble());
                break;
            case Schema.Type.String or Schema.Type.Bytes or Schema.Type.Fixed:
                int length = Believed((type as FixedSchema)?.Size ?? decoder.ReadLong());
                column.Add(data.AsSpan((int)stream.Position, length));
                break;
            default:
                column.AddNull();
                break;
        }
    }
}
