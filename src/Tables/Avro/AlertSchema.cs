using System.Text;
using System.Text.Json;
using Avro;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// An Avro schema seen as a table. An alert of ZTF's or Rubin's gives a row for its detection, and one for each entry of its
/// history that has a position; the others are upper limits. Any other record is one row.
/// </summary>
internal sealed class AlertSchema
{
    private static readonly (string Detection, string History)[] Surveys =
        [("candidate", "prv_candidates"), ("diaSource", "prvDiaSources")];

    /// <summary>A night's alerts have one schema, or a few, and each alert carries it.</summary>
    private static AlertSchema[] recent = [];

    private readonly byte[] json;

    private AlertSchema(byte[] json, RecordSchema root)
    {
        (this.json, Root) = (json, root);
        var (detection, history) =
            Array.Find(Surveys, names => root.TryGetField(names.Detection, out var field) && RecordIn(field.Schema) is not null);
        Detection = detection is null ? null : root[detection];
        History = history is not null && root.Contains(history) ? root[history] : null;
        var row = RecordIn(Detection?.Schema) ?? root;
        Shared = [.. root.Fields.Take(Math.Min(Detection?.Pos ?? 0, History?.Pos ?? int.MaxValue))
            .Where(field => TypesOf(field.Schema) != CellTypes.None && !row.Contains(field.Name))];
        Columns = [.. Shared.Concat(row.Fields).Select(field => new InputColumn(field.Name) { Types = TypesOf(field.Schema) })];
    }

    public RecordSchema Root { get; }

    /// <summary>Null if the records are no alerts.</summary>
    public Field? Detection { get; }

    public Field? History { get; }

    /// <summary>The alert's own plain fields before its rows, such as ZTF's <c>objectId</c>: the first columns.</summary>
    public Field[] Shared { get; }

    public IReadOnlyList<InputColumn> Columns { get; }

    /// <exception cref="InvalidDataException">It is no schema of a record, or is over a limit.</exception>
    public static AlertSchema Parse(byte[] json)
    {
        if (Array.Find(recent, known => known.json.AsSpan().SequenceEqual(json)) is { } same)
        {
            return same;
        }

        var schema = new AlertSchema(
            json, Read(json) as RecordSchema ?? throw new InvalidDataException("its Avro schema is not that of a record"));
        recent = schema.Columns.Count <= Limits.Columns
            ? [schema, .. recent.Take(7)]
            : throw new InvalidDataException($"its Avro schema is over the limit of {Limits.Columns} columns");
        return schema;
    }

    private static CellTypes TypesOf(Schema schema) => schema is UnionSchema union
        ? union.Schemas.Aggregate(CellTypes.None, (all, branch) => all | TypesOf(branch))
        : DeclaredTypes.Named(schema.Tag.ToString());

    private static RecordSchema? RecordIn(Schema? schema) =>
        schema as RecordSchema ?? (schema as UnionSchema)?.Schemas.OfType<RecordSchema>().FirstOrDefault();

    private static Schema Read(byte[] json)
    {
        try
        {
            // Apache.Avro's parser calls itself for each level.
            JsonDocument.Parse(json, new() { MaxDepth = Limits.Nesting }).Dispose();
            return Schema.Parse(Encoding.UTF8.GetString(json));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // It meets a malformed schema with exceptions of many kinds.
            throw new InvalidDataException($"its Avro schema cannot be read ({TextEncoding.Excerpt(error.Message)})", error);
        }
    }
}
