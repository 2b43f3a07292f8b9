using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Gaia.Xm.Tables;

/// <summary>A JSON object as one row. Its numbers and strings are read as the cells of a text file are.</summary>
internal sealed partial class JsonRow
{
    private readonly JsonElement[] values;

    private JsonRow(JsonElement root)
    {
        Limits.Check(root.GetPropertyCount(), Limits.Columns, MessageTable.Name, "columns");
        Names = [.. root.EnumerateObject().Select(property => property.Name)];
        values = [.. root.EnumerateObject().Select(property => property.Value)];
    }

    public string[] Names { get; }

    public static bool Starts(ReadOnlySpan<byte> message) => Bare(message).StartsWith("{"u8);

    public static JsonRow Parse(ReadOnlySpan<byte> message)
    {
        // Python writes NaN and Infinity, which JSON does not have.
        var json = message.IndexOf("NaN"u8) < 0 && message.IndexOf("Infinity"u8) < 0 ? Bare(message) : Encoding.UTF8.GetBytes(
            StringOrNoNumber().Replace(
                Encoding.UTF8.GetString(Bare(message)), found => found.Value[0] == '"' ? found.Value : "null"));
        try
        {
            return new(JsonElement.Parse(json, new() { MaxDepth = Limits.Nesting }));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InvalidDataException($"it is not valid JSON ({TextEncoding.Excerpt(error.Message, 200)})", error);
        }
    }

    public void Fill(CellBatch batch)
    {
        Array.ForEach(batch.Columns, column => Add(values[column.Index], column));
        batch.EndRow(1);
    }

    private static ReadOnlySpan<byte> Bare(ReadOnlySpan<byte> message) =>
        (message.StartsWith(Encoding.UTF8.Preamble) ? message[3..] : message).TrimStart(" \t\r\n"u8);

    private static void Add(JsonElement value, CellColumn column)
    {
        var raw = JsonMarshal.GetRawUtf8Value(value);
        switch (value.ValueKind)
        {
            case JsonValueKind.Null:
                column.AddNull();
                break;
            case JsonValueKind.String when raw.Contains((byte)'\\'):
                column.Add(Unescaped(value));
                break;
            case JsonValueKind.String:
                column.Add(raw[1..^1]);
                break;
            case JsonValueKind.Array:
                var elements = column.BeginArray();
                foreach (var element in value.EnumerateArray())
                {
                    Add(element, elements);
                }

                column.EndArray();
                break;
            default:
                column.Add(raw);
                break;
        }
    }

    private static string Unescaped(JsonElement text)
    {
        try
        {
            return text.GetString()!;
        }
        catch (InvalidOperationException error)
        {
            throw new InvalidDataException("a string in it is not valid Unicode", error);
        }
    }

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"?|-?Infinity|NaN
        """)]
    private static partial Regex StringOrNoNumber();
}
