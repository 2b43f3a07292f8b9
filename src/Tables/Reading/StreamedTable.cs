namespace Gaia.Xm.Tables;

/// <summary>A table that is one file.</summary>
internal abstract class StreamedTable(InputStream input) : TableFile(input.Path)
{
    /// <summary>The size of a batch, in the formats that leave it open.</summary>
    protected const int BatchRows = 16_384;

    public override long BytesRead => input.BytesRead;

    protected InputStream Input => input;

    public override void Dispose() => input.Dispose();

    protected T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException error)
        {
            throw Input.Damaged(error.Message, error);
        }
    }
}
