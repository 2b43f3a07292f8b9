using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Gathers the names and the carried cells of one file's rows.</summary>
internal sealed class CarriedReader
{
    private readonly CarriedInput input;
    private readonly int id, name;

    /// <summary>By the columns' numbers; the first is that of names. A choice of −1 is one that the file lacks.</summary>
    private readonly (int Choice, CellTypes Declared, ulong Name)[] columns;

    /// <param name="id">The identifiers' number in the batches.</param>
    /// <param name="nameColumn">Where an earlier result has the names, beside the integers.</param>
    public CarriedReader(CarriedInput input, ColumnFinder finder, int id, string nameColumn, bool isLast)
    {
        (this.input, this.id, name) = (input, id, finder.Choose(nameColumn, CellKind.Text));
        var found = input.Meet(finder.Headers, isLast);
        columns = new (int, CellTypes, ulong)[1 + found.Select(column => column.Number).Append(0).Max()];
        Array.Fill(columns, (-1, CellTypes.Text, 0UL));
        var known = input.Columns;
        foreach (var (index, number) in found)
        {
            int choice = finder.Add(known[number].Name, new(index, CellKind.Text) { IsCarried = true });
            ulong hash = Identifiers.HashOf(Encoding.UTF8.GetBytes(known[number].Name));
            columns[number] = (choice, finder.Table.Columns[index].Types, hash);
        }
    }

    /// <summary>Null if there is nothing to carry. Else a row for each, with no cells if it has nothing.</summary>
    public CarriedRows? Read(CellBatch cells, Action<Func<string>> warn)
    {
        int names = id < 0 ? 0 : cells.Columns[id].Names.Count;
        if (columns.Length == 1 && name < 0 && names == 0)
        {
            return null;
        }

        foreach (var (row, text) in names > 0 && 2 * names < cells.Rows ? cells.Columns[id].Names : [])
        {
            warn(() => $"{cells.Place(row, id)}: '{TextEncoding.Excerpt(Encoding.UTF8.GetString(text))}' is not a 64-bit "
                + "integer, as the others are. It is read as a name.");
        }

        var (rows, types, widths) = (new CarriedRows(), new CellTypes[columns.Length], new int[columns.Length]);
        for (int row = 0; row < cells.Rows; row++)
        {
            var own = NameOf(cells, row);
            bool broken = cells.BrokenRows.Count > 0 && cells.BrokenRows.ContainsKey(row);
            int count = columns.Length > 1 && !broken ? columns.Length : own.IsEmpty ? 0 : 1;
            ulong content = 0;
            for (int c = 0; c < count; c++)
            {
                var (choice, declared, hash) = columns[c];
                var text = c == 0 ? own : cells.Utf8Text(choice, row);
                if (!text.IsEmpty)
                {
                    types[c] |= c == 0 ? 0 : CarriedCell.Judge(ref text, declared, cells.Columns[choice].Point);
                    widths[c] = Math.Max(widths[c], text.Length);
                    content += Hashing.Mix(hash + Identifiers.HashOf(text));
                    rows.Bytes.Add(text);
                }

                rows.Bytes.Add(CarriedRows.CellEnd);
            }

            rows.Rows.Add(new CarriedRow { Content = content, End = rows.Bytes.Count });
            if (rows.Bytes.Count > Limits.BlockBytes)
            {
                Limits.Check(rows.Bytes.Count, Limits.BlockBytes, cells.Place(row), "carried bytes in a block of rows");
            }
        }

        input.Note(types, widths, cells.File.Path);
        return rows;
    }

    private ReadOnlySpan<byte> NameOf(CellBatch cells, int row) =>
        id >= 0 && cells.Columns[id].Names.TryGetValue(row, out byte[]? own)
            ? own
            : Formulas.Undefused(cells.Utf8Text(name, row));
}
