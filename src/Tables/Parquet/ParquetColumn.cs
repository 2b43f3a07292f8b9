namespace Gaia.Xm.Tables;

/// <summary>One column of a row group, handed out in slices. Only the pages that a slice lies in are in memory.</summary>
internal sealed class ParquetColumn(ParquetField field, ParquetPages pages, string path)
{
    private readonly Action<CellColumn, PageValues, int> add = LogicalTypes.AdderOf(field);
    private ParquetPage page = new(0, null, null, new([], []));
    private int nextEntry, nextValue;

    public long EntriesLeft => pages.EntriesLeft + page.Entries - nextEntry;

    /// <summary>What adds the next so many rows to a batch's column, on any thread.</summary>
    public Action<CellColumn> Next(int rows)
    {
        var pieces = new List<Piece>();

        // A list may go on in the next page.
        for (long entries = 0; rows > 0 || (field.Repeated > 0 && nextEntry == page.Entries && pages.EntriesLeft > 0);)
        {
            if (nextEntry == page.Entries)
            {
                (page, nextEntry, nextValue) = (pages.Next(), 0, 0);
            }

            ParquetFraming.Require(
                pieces.Count > 0 || page.Repetitions?[nextEntry] is null or 0,
                $"the lists of the column {field.Name} are not one a row");
            int end = EndOf(ref rows);
            entries += end - nextEntry;
            Limits.CheckCells(entries, columns: 1, path);
            pieces.Add(new(page, nextEntry, end, nextValue));
            nextValue += page.Definitions?.AsSpan(nextEntry..end).Count((byte)field.Defined) ?? end - nextEntry;
            nextEntry = end;
        }

        return column => Add(column, pieces);
    }

    /// <summary>Takes as many of the rows as start in this page.</summary>
    private int EndOf(ref int rows)
    {
        int end = nextEntry;
        if (page.Repetitions is not { } levels)
        {
            end = Math.Min(page.Entries, end + rows);
            rows -= end - nextEntry;
            return end;
        }

        for (; end < page.Entries && (rows > 0 || levels[end] != 0); end++)
        {
            rows -= levels[end] == 0 ? 1 : 0;
        }

        return end;
    }

    private void Add(CellColumn column, List<Piece> pieces)
    {
        var target = column;
        foreach (var ((_, definitions, repetitions, values), start, end, firstValue) in pieces)
        {
            for (int entry = start, value = firstValue; entry < end; entry++)
            {
                if (repetitions is not null && repetitions[entry] == 0)
                {
                    EndList();
                    target = column.BeginArray();
                }

                if (definitions is null || definitions[entry] == field.Defined)
                {
                    add(target, values, value++);
                }
                else if (definitions[entry] >= field.Element)
                {
                    target.AddNull();
                }
            }
        }

        EndList();

        void EndList()
        {
            if (target != column)
            {
                column.EndArray();
            }
        }
    }

    private sealed record Piece(ParquetPage Page, int Start, int End, int FirstValue);
}
