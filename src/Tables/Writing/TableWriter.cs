using Gaia.Xm.Core;

namespace Gaia.Xm.Tables;

/// <summary>Rows in the form in which their writer stores them.</summary>
public sealed record EncodedBatch(PooledList<byte> Bytes, int Rows) : IDisposable
{
    public void Dispose() => Bytes.Dispose();
}

/// <summary>Writes one table. The bytes depend on the rows alone: not on their batches, the clock or the machine.</summary>
public abstract class TableWriter : IDisposable
{
    public static TableWriter Create(string folder, string name, TableFormat format, IReadOnlyList<Column> columns)
    {
        string path = Path.Combine(folder, name + ExtensionOf(format));
        Column[] defused = [.. columns.Select(column => column with { Name = Formulas.Defused(column.Name) })];
        return format switch
        {
            TableFormat.Csv => new CsvWriter(path, defused),
            TableFormat.Ecsv => new CsvWriter(path, defused, EcsvWriting.Header(name, defused)),
            TableFormat.Fits => new FitsWriter(path, name, columns),
            TableFormat.Votable => new VotableWriter(path, name, columns),
            TableFormat.Hats when HatsWriter.HasPositions(columns) => new HatsWriter(path, name, columns),
            _ => new ParquetTableWriter(Path.Combine(folder, name + ExtensionOf(TableFormat.Parquet)), name, columns),
        };
    }

    /// <summary>With its dot; a HATS catalogue is a folder, and has none.</summary>
    public static string ExtensionOf(TableFormat format) => format switch
    {
        TableFormat.Csv => ".csv",
        TableFormat.Ecsv => ".ecsv",
        TableFormat.Parquet => ".parquet",
        TableFormat.Fits => ".fits",
        TableFormat.Votable => ".vot",
        _ => "",
    };

    /// <summary>Does the formatting work, on any thread. The batch stays the caller's.</summary>
    public abstract EncodedBatch Encode(TableBatch batch);

    /// <summary>Appends the rows, and disposes them. One thread calls this, in the table's order.</summary>
    public void Write(EncodedBatch batch)
    {
        using (batch)
        {
            Append(batch.Bytes.Span, batch.Rows);
        }
    }

    /// <summary>Ends the table. A writer that is disposed without this leaves an unfinished file.</summary>
    public abstract void Complete();

    public abstract void Dispose();

    protected abstract void Append(ReadOnlySpan<byte> bytes, int rows);
}
