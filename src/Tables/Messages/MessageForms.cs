using System.Buffers.Binary;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Tells a message's form by its first bytes: an Avro container, Confluent's wire format, or a JSON object.</summary>
/// <param name="schemaOf">Gives the text of a schema that the wire format names.</param>
public sealed class MessageForms(Func<int, string> schemaOf)
{
    private const int MostTables = 256, WireHeaderBytes = 5;

    /// <summary>By their schema, or by the names in a JSON object.</summary>
    private readonly Dictionary<object, MessageTable> tables = [];
    private readonly Dictionary<int, AlertSchema> registered = [];

    /// <summary>The table is good until the next call.</summary>
    /// <exception cref="InvalidDataException">The message is damaged, which may also show only as the table is read.</exception>
    public MessageTable Open(byte[] message) => message switch
    {
        [] => throw new InputException($"{MessageTable.Name} is empty."),
        _ when message.AsSpan().StartsWith(AvroContainer.Magic) => OfContainer(new MemoryStream(message)),
        [0, _, _, _, _, ..] => OfWireFormat(message),
        _ when JsonRow.Starts(message) => OfJson(JsonRow.Parse(message)),
        _ => throw new InputException(
            $"{MessageTable.Name} is no Avro container or JSON object, nor in Confluent's wire format."),
    };

    private static T Framed<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (AvroContainer.IsCutShort(error))
        {
            throw new InvalidDataException("it ends within an Avro header or block", error);
        }
    }

    private MessageTable OfContainer(MemoryStream stream)
    {
        var container = Framed(() => new AvroContainer(stream, MessageTable.Name));
        return Table(container.Schema, () => container.Schema.Columns, "alert", batch =>
        {
            for (long first = 1; stream.Position < stream.Length;)
            {
                var block = Framed(container.NextBlock);
                AlertReader.Read(container.Schema, block, first, batch);
                first += block.Records;
            }
        });
    }

    private MessageTable OfWireFormat(byte[] message)
    {
        int id = BinaryPrimitives.ReadInt32BigEndian(message.AsSpan(1));
        if (!registered.TryGetValue(id, out var schema))
        {
            schema = registered[id] = AlertSchema.Parse(Encoding.UTF8.GetBytes(schemaOf(id)));
        }

        var body = new AvroBlock(1, new(message, WireHeaderBytes, message.Length - WireHeaderBytes));
        return Table(schema, () => schema.Columns, "alert", batch => AlertReader.Read(schema, body, 1, batch));
    }

    private MessageTable OfJson(JsonRow row) =>
        Table(
            string.Concat(row.Names.Select(name => $"{name.Length}:{name}")),
            () => [.. row.Names.Select(name => new InputColumn(name))], "object", row.Fill);

    private MessageTable Table(object key, Func<IReadOnlyList<InputColumn>> columns, string unit, Action<CellBatch> fill)
    {
        if (!tables.TryGetValue(key, out var table))
        {
            if (tables.Count == MostTables)
            {
                tables.Clear();
            }

            table = tables[key] = new(columns(), unit);
        }

        table.Fill = fill;
        return table;
    }
}
