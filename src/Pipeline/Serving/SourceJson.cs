using System.Buffers;
using System.Text.Json;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Pipeline;

/// <summary>The bodies of /sources/ID.</summary>
internal static class SourceJson
{
    public const string MediaType = "application/json";

    public static byte[] Error(string message) => Document(json => json.WriteString("error", message));

    public static byte[] Of(Answer answer) => Document(json =>
    {
        var sources = answer.Sources;
        if (answer.Retired is { } id)
        {
            json.WriteString("source_id", JsonRows.Text(id));
            json.WriteString("status", "retired");
            json.WriteIdentifiers("successors", sources.Longs(0));
            WriteRows(json, "sources", sources);
        }
        else
        {
            json.WriteCells(sources, JsonRows.NamesOf(sources), 0);
        }

        if (answer.Detections is { } detections)
        {
            WriteRows(json, "detections", detections);
        }
    });

    private static void WriteRows(Utf8JsonWriter json, string name, TableBatch table)
    {
        var names = JsonRows.NamesOf(table);
        json.WriteStartArray(name);
        for (int row = 0; row < table.Rows; row++)
        {
            json.WriteStartObject();
            json.WriteCells(table, names, row);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static byte[] Document(Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            write(json);
            json.WriteEndObject();
        }

        return [.. bytes.WrittenSpan, (byte)'\n'];
    }
}
