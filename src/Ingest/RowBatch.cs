using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>The rows of one block, and what was wrong with them.</summary>
internal sealed class RowBatch<T>(int count)
    where T : unmanaged
{
    public PooledList<T> Rows { get; } = new(count);

    /// <summary>The first few of the <see cref="Faults"/>.</summary>
    public List<string> Warnings { get; } = [];

    public int Faults { get; set; }

    public int InvalidRows { get; set; }

    public string? FirstInvalid { get; set; }

    public OptionalColumns Present { get; set; }

    public CarriedRows? Carried { get; set; }

    /// <summary>The file, if some of these rows were hashed without all of its columns.</summary>
    public string? PartlyHashed { get; set; }

    public void Remove(RowTest<T> unwanted)
    {
        using var all = Carried;
        Carried = all is null ? null : new();
        for (int row = 0; row < all?.Count; row++)
        {
            if (!unwanted(Rows[row]))
            {
                Carried!.Add(all.Rows[row], all.CellsOf(row));
            }
        }

        Rows.RemoveFrom(0, unwanted);
    }

    /// <summary>Counts a fault, and words it only if it may be shown.</summary>
    public void Warn(Func<string> message)
    {
        if (Faults++ < BlockReading.ShownWarnings)
        {
            Warnings.Add(message());
        }
    }

    /// <summary>Warns of the unreadable cells of a column that a row can do without.</summary>
    public void WarnOfUnreadable(CellBatch cells, int column, Func<int, bool> matters)
    {
        var rows = cells.Columns[column].Unreadable.Keys;
        foreach (int row in rows.Where(row => !cells.BrokenRows.ContainsKey(row) && matters(row)))
        {
            Warn(() => $"{cells.Complaint(row, column)} It is read as empty.");
        }
    }
}
