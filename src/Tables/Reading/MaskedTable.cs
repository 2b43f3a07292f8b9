namespace Gaia.Xm.Tables;

/// <summary>
/// A table in which astropy has stored a masked column as two: NAME, which holds anything where the value is missing, and
/// NAME.mask, which is true there.
/// </summary>
public sealed class MaskedTable(TableFile inner) : WrappedTable(inner)
{
    public const string Suffix = ".mask";

    public static TableFile IfMasked(TableFile table) =>
        table.Columns.Any(column => column.Name.EndsWith(Suffix, StringComparison.Ordinal)) ? new MaskedTable(table) : table;

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        var masks = choices
            .Select((choice, column) => (Column: column, Index: IndexOfHeader(Columns[choice.Index].Name + Suffix)))
            .Where(mask => mask.Index >= 0).ToList();
        foreach (var decode in Inner.Blocks([.. choices, .. masks.Select(mask => new ColumnChoice(mask.Index, CellKind.Flag))]))
        {
            yield return () =>
            {
                var batch = decode();
                for (int i = 0; i < masks.Count; i++)
                {
                    using var mask = batch.Columns[choices.Count + i];
                    batch.Columns[masks[i].Column].Hide(mask.Doubles);
                }

                batch.Columns = batch.Columns[..choices.Count];
                return batch;
            };
        }
    }
}
