namespace Gaia.Xm.Tables;

/// <summary>
/// A table with a light curve in each row, read with a row for each element of its arrays. A cell that is no array is repeated.
/// </summary>
/// <param name="leading">The column of times. Where it is empty, as in the padding of a short array, there is no row.</param>
/// <param name="position">A row that has this, as an array, is kept even with no time.</param>
public sealed class NestedTable(TableFile inner, int leading, int position) : WrappedTable(inner)
{
    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        var asStored = choices.Select(choice => Columns[choice.Index].IsArray ? new(choice.Index, CellKind.Text) : choice);
        foreach (var decode in Inner.Blocks([.. asStored]))
        {
            yield return () =>
            {
                using var nested = decode();
                return Flatten(nested, choices);
            };
        }
    }

    private CellBatch Flatten(CellBatch nested, IReadOnlyList<ColumnChoice> choices)
    {
        var flat = new CellBatch(this, choices, nested.Rows, nested.Unit);
        using var cells = new CellBatch(this, choices, 0, nested.Unit);
        for (int row = 0; row < nested.Rows; row++)
        {
            for (int c = 0; c < choices.Count; c++)
            {
                cells.Columns[c].Clear();
                ArrayText.Split(IsArray(c) ? nested.Columns[c].Utf8Text(row) : [], cells.Columns[c]);
            }

            int count = cells.Columns[leading].Count;
            Limits.CheckCells(flat.Rows + count, choices.Count, nested.Place(row));
            string? fault = nested.BrokenRows.GetValueOrDefault(row) ?? Unequal(cells, choices, count);
            for (int element = 0; element < (fault is null ? count : Math.Max(1, count)); element++)
            {
                if (fault is not null)
                {
                    flat.BrokenRows[flat.Rows] = fault;
                }
                else if (cells.Columns[leading].IsEmpty(element) && (position < 0 || cells.Columns[position].IsEmpty(element)))
                {
                    continue;
                }

                for (int c = 0; c < choices.Count; c++)
                {
                    bool series = IsArray(c) && (!choices[c].IsCarried || cells.Columns[c].Count == count);
                    flat.Columns[c].AddFrom(series ? cells.Columns[c] : nested.Columns[c], series ? element : row);
                }

                flat.EndRow(nested.PlaceNumber(row));
            }
        }

        return flat;

        bool IsArray(int column) => Columns[choices[column].Index].IsArray;
    }

    /// <summary>An array that is only hashed or carried may be of another length, as aperture magnitudes are.</summary>
    private string? Unequal(CellBatch cells, IReadOnlyList<ColumnChoice> choices, int count)
    {
        var odd = cells.Columns.Where((column, c) => column.Kind != CellKind.Digest && !choices[c].IsCarried)
            .FirstOrDefault(column => column.Count > 0 && column.Count != count);
        string times = Columns[cells.Columns[leading].Index].Name;
        return odd is null ? null : $"the array {Columns[odd.Index].Name} has {odd.Count} values, and {times} has {count}";
    }
}
