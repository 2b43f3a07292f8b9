namespace Gaia.Xm.Tables;

/// <summary>A table whose batches are another's, altered.</summary>
public abstract class WrappedTable : TableFile
{
    protected WrappedTable(TableFile inner)
        : base(inner.Path) => (Inner, Warnings, PositionHeaders) = (inner, inner.Warnings, inner.PositionHeaders);

    public override IReadOnlyList<InputColumn> Columns => Inner.Columns;

    public override long BytesRead => Inner.BytesRead;

    protected TableFile Inner { get; }

    public override void Dispose()
    {
        Inner.Dispose();
        GC.SuppressFinalize(this);
    }
}
