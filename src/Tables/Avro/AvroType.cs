using System.Buffers.Binary;
using System.Text.Json;

namespace Gaia.Xm.Tables;

/// <summary>
/// A type in an Avro schema, and how to read or skip a value of it. Apache.Avro would build an object for every field and
/// cut-out of an alert, and allocates whatever length a damaged file claims.
/// </summary>
internal sealed class AvroType(string kind)
{
    private static readonly string[] Primitives = ["null", "boolean", "int", "long", "float", "double", "bytes", "string"];

    private long size;

    public string Kind => kind;

    /// <summary>A record's fields, a union's branches, or the one type of the items of an array or a map.</summary>
    public List<(string Name, AvroType Type)> Parts { get; } = [];

    public static AvroType Parse(ReadOnlyMemory<byte> json)
    {
        try
        {
            using var document = JsonDocument.Parse(json, new() { MaxDepth = Limits.Nesting });
            return Parse(document.RootElement, []);
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new InvalidDataException($"its Avro schema cannot be read ({TextEncoding.Excerpt(error.Message)})", error);
        }
    }

    /// <summary>The record in this type, be it optional or in an array; or null.</summary>
    public AvroType? Record =>
        kind == "record" ? this : Parts.Select(part => part.Type.Record).FirstOrDefault(found => found is not null);

    /// <summary>The items in an array's next block, or 0 at its end.</summary>
    public static int NextItems(ref ByteCursor data)
    {
        // A negative count is followed by the block's size in bytes.
        long count = data.Signed();
        return data.Count(count < 0 && data.Signed() >= 0 ? -count : count);
    }

    /// <summary>The type of the value that comes next: for a union, the branch that the data name.</summary>
    public AvroType Resolve(ref ByteCursor data) =>
        kind != "union" ? this
        : data.Signed() is >= 0 and var branch && branch < Parts.Count ? Parts[(int)branch].Type
        : throw new InvalidDataException("a value in it has no type of its union");

    /// <summary>Reads one value into a column; with no column, skips it. A compound value is null.</summary>
    public void Read(ref ByteCursor data, CellColumn? column, int depth = 0)
    {
        var type = depth <= Limits.Nesting
            ? Resolve(ref data)
            : throw new InvalidDataException($"its values are over the limit of {Limits.Nesting} levels of nesting");
        switch (type.Kind)
        {
            case "boolean":
                bool flag = data.Byte() != 0;
                column?.Add(flag);
                break;
            case "int" or "long" or "enum":
                long integer = data.Signed();
                column?.Add(integer);
                break;
            case "float":
                float single = BinaryPrimitives.ReadSingleLittleEndian(data.Take(4));
                column?.Add(single);
                break;
            case "double":
                double real = BinaryPrimitives.ReadDoubleLittleEndian(data.Take(8));
                column?.Add(real);
                break;
            case "bytes" or "string" or "fixed":
                var bytes = data.Take(type.Kind == "fixed" ? type.size : data.Signed());
                column?.Add(bytes);
                break;
            default:
                type.SkipParts(ref data, depth + 1);
                column?.AddNull();
                break;
        }
    }

    private static AvroType Parse(JsonElement json, Dictionary<string, AvroType> named)
    {
        if (json.ValueKind == JsonValueKind.String)
        {
            return Primitives.Contains(json.GetString()) ? new(json.GetString()!) : named[json.GetString()!.Split('.')[^1]];
        }

        var type = new AvroType(json.ValueKind == JsonValueKind.Array ? "union" : json.GetProperty("type").ToString());
        if (type.Kind is "record" or "enum" or "fixed")
        {
            named[json.GetProperty("name").ToString().Split('.')[^1]] = type;
        }

        switch (type.Kind)
        {
            case "union":
                type.Parts.AddRange(json.EnumerateArray().Select(branch => ("", Parse(branch, named))));
                return type;
            case "record":
                type.Parts.AddRange(json.GetProperty("fields").EnumerateArray()
                    .Select(field => (field.GetProperty("name").ToString(), Parse(field.GetProperty("type"), named))));
                return type;
            case "array" or "map":
                type.Parts.Add(("", Parse(json.GetProperty(type.Kind == "map" ? "values" : "items"), named)));
                return type;
            case "enum" or "fixed":
                type.size = type.Kind == "fixed" ? json.GetProperty("size").GetInt64() : 0;
                return type;
            default:
                return Parse(json.GetProperty("type"), named);
        }
    }

    private void SkipParts(ref ByteCursor data, int depth)
    {
        if (kind is "array" or "map")
        {
            for (int items; (items = NextItems(ref data)) > 0;)
            {
                for (; items > 0; items--)
                {
                    data.Take(kind == "map" ? data.Signed() : 0);
                    Parts[0].Type.Read(ref data, null, depth);
                }
            }

            return;
        }

        int before = data.Remaining;
        foreach (var (_, type) in Parts)
        {
            type.Read(ref data, null, depth);
        }

        // Records of empty records could take any time and no bytes.
        if (kind == "record" && data.Remaining == before)
        {
            throw new InvalidDataException("a record in it is empty");
        }
    }
}
