namespace Gaia.Xm.Tables;

/// <summary>
/// The messages that have one set of columns, as a table that holds one of them at a time. So the columns are looked for once,
/// and not in each message.
/// </summary>
public sealed class MessageTable(IReadOnlyList<InputColumn> columns, string unit) : TableFile(Name)
{
    public const string Name = "The message";

    public override IReadOnlyList<InputColumn> Columns => columns;

    public override long BytesRead => 0;

    /// <summary>Adds the cells of the present message.</summary>
    public Action<CellBatch> Fill { get; set; } = _ => { };

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        yield return () =>
        {
            var batch = new CellBatch(this, choices, 64, unit);
            Fill(batch);
            return batch;
        };
    }

    public override void Dispose()
    {
    }
}
