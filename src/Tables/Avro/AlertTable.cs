using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>
/// ZTF's alert packets as a table: a row for each alert's <c>candidate</c>, and one for each entry of its history in
/// <c>prv_candidates</c> that has a position. The others are upper limits.
/// </summary>
internal sealed class AlertTable : StreamedTable
{
    private const string Candidate = "candidate", History = "prv_candidates", Position = "ra";

    private readonly AvroContainer container;

    public AlertTable(InputStream input)
        : base(input)
    {
        container = Guarded(() => new AvroContainer(input));
        var candidate = container.Schema.Parts.Find(part => part.Name == Candidate).Type?.Record
            ?? throw new InputException($"{Path} is Avro, but not ZTF's alerts: its records have no field {Candidate}.");
        Limits.Check(candidate.Parts.Count, Limits.Columns, Path, "columns");
        Columns = candidate.Parts.ConvertAll(part => new InputColumn(part.Name));
    }

    public override IReadOnlyList<InputColumn> Columns { get; }

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        for (long alerts = 0; Guarded(container.NextBlock) is var (count, data); alerts += count)
        {
            long first = alerts + 1;
            yield return () => Guarded(() => Decode(data, first, count, choices));
        }
    }

    private CellBatch Decode(byte[] bytes, long first, long count, IReadOnlyList<ColumnChoice> choices)
    {
        var batch = new CellBatch(this, choices, 64, "alert");
        var data = new ByteCursor(bytes);
        for (long alert = first, end = first + data.Count(count); alert < end; alert++)
        {
            foreach (var (name, declared) in container.Schema.Parts)
            {
                var type = declared.Resolve(ref data);
                if (name == History && type.Kind == "array")
                {
                    for (int items; (items = AvroType.NextItems(ref data)) > 0;)
                    {
                        for (; items > 0; items--)
                        {
                            ReadRow(type.Parts[0].Type.Resolve(ref data), ref data, batch, alert, onlyIfPlaced: true);
                        }
                    }
                }
                else if (name == Candidate)
                {
                    ReadRow(type, ref data, batch, alert, onlyIfPlaced: false);
                }
                else
                {
                    type.Read(ref data, null);
                }
            }
        }

        return data.Remaining == 0 ? batch : throw new InvalidDataException($"a block in it holds more than its {count} alerts");
    }

    private void ReadRow(AvroType record, ref ByteCursor data, CellBatch batch, long alert, bool onlyIfPlaced)
    {
        if (record.Kind != "record")
        {
            record.Read(ref data, null);
            return;
        }

        // Where each field starts: the candidate and its history have their fields in different orders.
        var start = data;
        Span<int> offsets = record.Parts.Count <= 256 ? stackalloc int[256] : new int[record.Parts.Count];
        bool placed = !onlyIfPlaced;
        for (int i = 0; i < record.Parts.Count; i++)
        {
            offsets[i] = start.Remaining - data.Remaining;
            var type = record.Parts[i].Type.Resolve(ref data);
            placed |= record.Parts[i].Name == Position && type.Kind != "null";
            type.Read(ref data, null);
        }

        if (!placed)
        {
            return;
        }

        foreach (var column in batch.Columns)
        {
            if (record.Parts.FindIndex(part => part.Name == Columns[column.Index].Name) is >= 0 and int field)
            {
                var value = start;
                value.Take(offsets[field]);
                record.Parts[field].Type.Read(ref value, column);
            }
            else
            {
                column.AddNull();
            }
        }

        batch.EndRow(alert);
    }
}
