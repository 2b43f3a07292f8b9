namespace Gaia.Xm.Tables;

/// <summary>
/// A table in which astropy has stored a masked column as two: NAME, which holds anything where the value is missing, and
/// NAME.mask, which is true there.
/// </summary>
internal sealed class MaskedTable : TableFile
{
    private const string Suffix = ".mask";

    private readonly TableFile inner;

    private MaskedTable(TableFile inner)
        : base(inner.Path) => (this.inner, Warnings, PositionHeaders) = (inner, inner.Warnings, inner.PositionHeaders);

    public override IReadOnlyList<InputColumn> Columns => inner.Columns;

    public override long BytesRead => inner.BytesRead;

    public static TableFile IfMasked(TableFile table) =>
        table.Columns.Any(column => column.Name.EndsWith(Suffix, StringComparison.Ordinal)) ? new MaskedTable(table) : table;

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        var masks = choices.Select((choice, column) => (Column: column, Index: IndexOf(Columns[choice.Index].Name + Suffix)))
            .Where(mask => mask.Index >= 0).ToList();
        foreach (var decode in inner.Blocks([.. choices, .. masks.Select(mask => new ColumnChoice(mask.Index, CellKind.Flag))]))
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

    public override void Dispose() => inner.Dispose();
}
