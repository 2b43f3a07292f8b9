using Gaia.Xm.Core;
using static Gaia.Xm.Streams.StoredColumn;

namespace Gaia.Xm.Streams;

/// <summary>The names and carried cells of a segment or a catalogue: their columns, and the records that hold them.</summary>
public sealed record Carried(CarriedColumn[] Columns, Batch[] Records)
{
    private static readonly Layout<Shape> Shapes = Describe(default(Shape));
    private static readonly Layout<CarriedRow> Rows = Describe(default(CarriedRow));

    public static Carried None { get; } = new([], []);

    public bool HasNames => Columns is [{ Width: > 0 }, ..];

    /// <summary>A record of the topic.</summary>
    public static void Write(AvroWalker avro, CarriedRows rows)
    {
        avro.Format();
        avro.Rows("rows", Rows, rows.Rows.Span, "In the order of their cells of the sky.");
        avro.Bytes(
            "cells", rows.Bytes.Span.ToArray(), "For each row, and each column in turn: UTF-8 text, and then the byte 255.");
    }

    /// <summary>Replaces the rows with a record's.</summary>
    public static void Read(AvroReader avro, CarriedRows rows)
    {
        rows.Clear();
        avro.Format();
        avro.AddRows(Rows, rows.Rows);
        rows.Bytes.Add(avro.Take());
        for (int row = 0, end = 0; row < rows.Count; row++)
        {
            end = rows.Rows[row].End is var next && next > end && next <= rows.Bytes.Count ? next : throw avro.Damaged();
        }
    }

    /// <summary>Its fields in a control record.</summary>
    public Carried Walk(AvroWalker avro)
    {
        if (avro.Version < 2)
        {
            return None;
        }

        Shape[] shapes =
            [.. Columns.Select(column => new Shape { Place = column.Place, Width = column.Width, Types = column.Types })];
        shapes = avro.Table("carried_columns", Shapes, shapes, "The first holds the names of rows.");
        string[] names = Lines("names", column => column.Name), units = Lines("units", column => column.Unit);
        string[] descriptions = Lines("descriptions", column => column.Description);
        var records = Batch.Walk(avro, "carried_records", Records, "In the carried topic.");
        var columns = shapes.Select((shape, i) =>
            new CarriedColumn(names[i], shape.Place, units[i], descriptions[i]) { Types = shape.Types, Width = shape.Width });
        return shapes.Length == 0 ? None : new([.. columns], records);

        string[] Lines(string field, Func<CarriedColumn, string> text) =>
            avro.Text($"carried_{field}", string.Join('\n', Columns.Select(text)), "Of those columns, one a line.").Split('\n');
    }

    private static Layout<Shape> Describe(Shape s) => new("CarriedColumns", "Columns that are carried to the result.",
    [
        Of(ref s, ref s.Place, "place", "Orders it among the others."),
        Of(ref s, ref s.Width, "width", "The bytes of its longest cell."),
        Of(ref s, ref s.Types, "types", "Bit flags: what it was declared or seen to hold."),
    ]);

    private static Layout<CarriedRow> Describe(CarriedRow r) => new("CarriedRows", "What is carried for detections or sources.",
    [
        Of(ref r, ref r.Id, "id", "The transit_id or source_id."),
        Of(ref r, ref r.Content, "content", "A hash of its cells. Of rows that tie, the least counts."),
        Of(ref r, ref r.Version, "version", "A hash of the detection's values: the cells belong to that version alone."),
        Of(ref r, ref r.End, "end", "Where its cells end."),
        Of(ref r, ref r.MayDiffer, "may_differ", "Its segment may have another row with this identifier."),
    ]);

    private struct Shape
    {
        public int Place, Width;
        public CellTypes Types;
    }
}
