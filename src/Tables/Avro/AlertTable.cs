namespace Gaia.Xm.Tables;

/// <summary>An Avro container file, as <see cref="AlertSchema"/> makes a table of it.</summary>
internal sealed class AlertTable : StreamedTable
{
    private readonly AvroContainer container;

    public AlertTable(InputStream input)
        : base(input) => container = Framed(() => new AvroContainer(input, input.Path));

    public override IReadOnlyList<InputColumn> Columns => container.Schema.Columns;

    public override IEnumerable<Func<CellBatch>> Blocks(IReadOnlyList<ColumnChoice> choices)
    {
        for (long next = 1; !Input.IsAtEnd();)
        {
            var (block, first) = (Framed(container.NextBlock), next);
            next += block.Records;
            yield return () => Guarded(() =>
            {
                var batch = new CellBatch(this, choices, 64, container.Schema.Detection is null ? "record" : "alert");
                AlertReader.Read(container.Schema, block, first, batch);
                return batch;
            });
        }
    }

    private T Framed<T>(Func<T> read)
    {
        try
        {
            return Guarded(read);
        }
        catch (Exception error) when (AvroContainer.IsCutShort(error))
        {
            throw Input.CutShort("it ends within an Avro header or block");
        }
    }
}
