using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Gaia.Xm.Streams.Tests;

/// <summary>Gives the Avro schema of a record from its list of fields.</summary>
internal sealed class SchemaWalker : AvroWalker
{
    private static readonly JsonSerializerOptions Pretty = new()
    {
        WriteIndented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly HashSet<string> defined = [];
    private JsonArray fields = [];

    public static string SchemaOf(string name, string doc, Action<AvroWalker> walk)
    {
        var walker = new SchemaWalker();
        walk(walker);
        var schema = new JsonObject
        {
            ["type"] = "record",
            ["name"] = name,
            ["namespace"] = "gaia.xm",
            ["doc"] = doc,
            ["fields"] = walker.fields,
        };
        return schema.ToJsonString(Pretty) + "\n";
    }

    public override int Int(string name, int value, string doc) => Add(name, "int", doc, value);

    public override long Long(string name, long value, string doc) => Add(name, "long", doc, value);

    public override string Text(string name, string value, string doc) => Add(name, "string", doc, value);

    public override byte[] Bytes(string name, byte[] value, string doc) => Add(name, "bytes", doc, value);

    public override IReadOnlyDictionary<string, string> Map(string name, IReadOnlyDictionary<string, string> value, string doc) =>
        Add(name, new JsonObject { ["type"] = "map", ["values"] = "string" }, doc, value);

    protected override void Items(string name, int count, Action walkNext, string doc)
    {
        (var outer, fields) = (fields, []);
        walkNext();
        var item = new JsonObject { ["type"] = "record", ["name"] = $"{name}_item", ["fields"] = fields };
        fields = outer;
        Add(name, new JsonObject { ["type"] = "array", ["items"] = item }, doc, 0);
    }

    protected override void WriteRows(string name, Layout layout, ReadOnlySpan<byte> rows, string doc)
    {
        JsonArray columns =
            [Field("rows", "int", "Each column holds this many little-endian elements, or just one if all are the same.")];
        foreach (var column in layout.Columns)
        {
            var field =
                Field(column.Name, "bytes", column.Element.IsEnum ? $"{column.Doc} {Codes(column.Element)}." : column.Doc);
            field["dtype"] = NumpyType(column);
            columns.Add(field);
        }

        Add(name, defined.Add(layout.Name)
            ? new JsonObject { ["type"] = "record", ["name"] = layout.Name, ["doc"] = layout.Doc, ["fields"] = columns }
            : layout.Name, doc, 0);
    }

    private static JsonObject Field(string name, JsonNode type, string doc) =>
        new() { ["name"] = name, ["doc"] = doc, ["type"] = type };

    private static string Codes(Type type) =>
        string.Join(", ", Enum.GetValues(type).Cast<Enum>().Select(value => $"{value:D} {value}"));

    private static string NumpyType(StoredColumn column) => Type.GetTypeCode(column.Element) switch
    {
        TypeCode.Double or TypeCode.Single => $"<f{column.Size}",
        TypeCode.Int64 or TypeCode.Int32 or TypeCode.Int16 or TypeCode.SByte when column.Size <= 8 => $"<i{column.Size}",
        TypeCode.Boolean => "?",
        _ when column.Element == typeof(Band) => "S8",
        _ when column.Element == typeof(Correlations) => $"({Correlations.Count},)<f4",
        _ => column.Size > 8 ? $"({column.Size / 8},)<i8" : $"<u{column.Size}",
    };

    private T Add<T>(string name, JsonNode type, string doc, T value)
    {
        fields.Add(Field(name, type, doc));
        return value;
    }
}
