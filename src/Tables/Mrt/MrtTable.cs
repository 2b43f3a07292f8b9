using System.Text;

namespace Gaia.Xm.Tables;

/// <summary>A journal's machine-readable table or a catalogue's file, whose description gives each column's bytes.</summary>
internal sealed class MrtTable : FixedWidthTable
{
    private readonly List<MrtField> fields;
    private readonly int width, lastStart;

    public MrtTable(InputStream input, LineBlocks lines, List<MrtField> fields)
        : base(input, lines)
    {
        this.fields = fields;
        Columns = fields.ConvertAll(field => field.About);
        (lastStart, width) = fields.SelectMany(field => field.Parts).Max();
        long covered = fields.SelectMany(field => field.Parts).Sum(part => (long)part.End - part.Start);
        Limits.Check(covered / width, Limits.Overlap, Path, "columns in the same bytes");
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    protected override int ShortestLastRow => lastStart + 1;

    protected override bool IsNoRow(ReadOnlySpan<byte> line) =>
        line.StartsWith("(End)"u8) ? throw MrtHeader.IsReadMe(Input)
        : line.StartsWith("Byte-by-byte"u8) ? throw Joined()
        : line.Trim(" \t\r-="u8).IsEmpty || line[0] == '#';

    protected override void ParseRow(ReadOnlySpan<byte> line, CellBatch batch)
    {
        if (line.TrimEnd(" \t\r"u8).Length > width || line.Contains((byte)'\t'))
        {
            batch.BrokenRows[batch.Rows] = $"the row does not keep to the {width} bytes that the header describes";
        }

        foreach (var column in batch.Columns)
        {
            var field = fields[column.Index];
            if (field.Parts is [var whole])
            {
                var cell = Part(line, whole);
                column.Add(NumberSpellings.IsSame(cell, field.Null) ? [] : cell);
            }
            else
            {
                column.Add(Angle(line, field));
            }
        }
    }

    private static ReadOnlySpan<byte> Part(ReadOnlySpan<byte> line, (int Start, int End) part) =>
        line[Math.Min(part.Start, line.Length)..Math.Min(part.End, line.Length)].Trim(" \r"u8);

    private static string Angle(ReadOnlySpan<byte> line, MrtField field)
    {
        var text = new StringBuilder();
        foreach (var part in field.Parts)
        {
            string piece = TextEncoding.Decode(Part(line, part));
            text.Append(piece).Append(piece is "" or "+" or "-" ? "" : ":");
        }

        return text.ToString().TrimEnd(':');
    }
}
