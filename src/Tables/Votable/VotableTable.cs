using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>The first table of a VOTable, as TABLEDATA, BINARY or BINARY2.</summary>
internal sealed class VotableTable : StreamedTable
{
    private readonly GuardedXml xml;
    private readonly VotableHeader header;
    private readonly PooledList<char> text = new();

    public VotableTable(InputStream input)
        : base(input)
    {
        xml = new GuardedXml(input, Path);
        header = VotableHeader.Read(xml, Path, Warnings);
        Columns = header.Fields.ConvertAll(field => field.About);
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        string form = header.HasData && xml.NextElement(xml.Depth) ? xml.Name : "";
        int depth = xml.Depth;
        using var binary = form switch
        {
            "" or "TABLEDATA" => null,
            "BINARY" or "BINARY2" => new VotableRows(xml, header.Fields, form == "BINARY2", Input),
            _ => throw new InputException(
                $"{Path} holds its rows as {TextEncoding.Excerpt(form)}. Save it as TABLEDATA, BINARY or BINARY2."),
        };

        long rows = 0;
        for (bool more = form != ""; more;)
        {
            var batch = new CellBatch(this, choices, BatchRows, binary is null ? "line" : "row");
            var targets = batch.ColumnsByIndex();
            for (long start = Input.BytesUnpacked; more && batch.Rows < BatchRows
                && Input.BytesUnpacked - start < Limits.HeaderBytes;)
            {
                xml.Allow(Limits.LineBytes, "bytes in a row");
                more = binary is null ? ReadRow(depth, batch, targets) : binary.ReadRow(batch, targets);
            }

            rows += batch.Rows;
            yield return () => batch;
        }

        CheckRest(rows);
    }

    public override void Dispose()
    {
        xml.Dispose();
        text.Dispose();
        base.Dispose();
    }

    private bool ReadRow(int depth, CellBatch batch, CellColumn[][] targets)
    {
        if (!xml.NextElement(depth))
        {
            return false;
        }

        var (line, cells) = (xml.Line, 0);
        for (; xml.NextElement(depth + 1); cells++)
        {
            xml.ReadText(text);
            foreach (var column in cells < targets.Length ? targets[cells] : [])
            {
                AddCell(header.Fields[cells], column);
            }
        }

        if (cells != targets.Length)
        {
            batch.BrokenRows[batch.Rows] = $"the row has {cells} cells, where the table has {targets.Length} fields";
            Array.ForEach([.. targets.Skip(cells).SelectMany(columns => columns)], column => column.AddNull());
        }

        batch.EndRow(line);
        return true;
    }

    /// <summary>The words of an array of text are of one length, with nothing between them.</summary>
    private void AddCell(VotableField field, CellColumn column)
    {
        if (field.About.IsArray && field.Binary()?.Field.WordLength is > 0 and int length)
        {
            var words = column.BeginArray();
            for (int at = 0; at < text.Count; at += length)
            {
                words.Add(text.Span.Slice(at, Math.Min(length, text.Count - at)));
            }

            column.EndArray();
        }
        else
        {
            bool blank = field.Null is not null
                && NumberSpellings.IsSame(Encoding.UTF8.GetBytes(text.Span.Trim().ToString()), field.Null);
            column.Add(blank ? [] : text.Span);
        }
    }

    /// <summary>Only the document's end shows that it is whole.</summary>
    private void CheckRest(long rows)
    {
        xml.Allow(Limits.HeaderBytes, "bytes after the table");
        bool further = false;
        while (xml.NextElement())
        {
            VotableHeader.CheckStatus(xml, Path, Warnings);
            further |= xml.Name == "DATA";
            xml.Allow(further ? int.MaxValue : Limits.HeaderBytes, "bytes in an element");
        }

        if (further)
        {
            Warnings.Add($"{Path} has further tables after its first, which are not read.");
        }

        if (rows < header.Rows)
        {
            throw Input.CutShort($"its TABLE declares {header.Rows} rows, and it holds {rows}");
        }
    }
}
