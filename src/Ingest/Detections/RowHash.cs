using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>
/// Positive identifiers for rows that have none. They are stored and published, so the recipe never changes: a hash of the row's
/// time, position and band, to which each further cell that is not empty adds its name and value.
/// </summary>
public sealed class RowHash
{
    private static readonly string[] Principal = ["transit_id", "time", "mjd", "jd", "ra", "dec", "band"];

    private readonly int read;
    private readonly (int Column, ulong Name)[] further;

    /// <param name="read">How many of the choices so far give a detection its values.</param>
    /// <param name="whole">The columns that give it none are read too, which is too slow for a file that has identifiers.</param>
    internal RowHash(ColumnFinder columns, int read, bool whole)
    {
        this.read = read;
        var taken = columns.Choices.Take(read).Select(choice => choice.Index).ToHashSet();
        var unread = columns.Table.Columns.Index().Where(column => !taken.Contains(column.Index) && !column.Item.IsBookkeeping);
        IsPartial = !whole && unread.Any();
        List<int> others = whole
            ? [.. unread.Select(column => columns.Add(column.Item.Name, new(column.Index, CellKind.Digest)))]
            : [];
        further = [.. Enumerable.Range(0, read).Where(column => !Principal.Contains(columns.Names[column])).Concat(others)
            .Select(column => (column, OfName(columns.Names[column])))];
    }

    /// <summary>The file has columns that play no part.</summary>
    public bool IsPartial { get; }

    /// <summary>Of a valid row with no further cell.</summary>
    public static long OfPrincipal(in Detection row) => Positive(HashOf(row));

    public long OfValid(in Detection row, CellBatch cells, int i) => Positive(HashOf(row) + Further(cells, i));

    /// <summary>
    /// Of a row that lacks a time or position: of every cell, by its value, so that the file's format plays no part.
    /// </summary>
    public long OfCells(CellBatch cells, int row)
    {
        ulong hash = 0;
        foreach (var column in cells.Columns.AsSpan(0, read))
        {
            var text = column.Kind == CellKind.Text
                ? column.Utf8Text(row)
                : Encoding.UTF8.GetBytes(column.Unreadable.GetValueOrDefault(row, ""));
            hash = Hashing.Mix(hash + (column.Kind == CellKind.Text ? 0 : (ulong)column.Longs[row]));
            foreach (byte letter in text)
            {
                hash = Hashing.Mix(hash + letter);
            }
        }

        return Positive(hash + Further(cells, row, from: read));
    }

    private static ulong OfName(string name) => (ulong)CellDigest.OfLetters(Encoding.UTF8.GetBytes(ColumnNames.Bare(name)));

    private static ulong HashOf(in Detection row) => Mix(Mix(Mix(Hashing.Mix(row.Band.Code), row.Time), row.Ra), row.Dec);

    private static ulong Mix(ulong hash, double value) => Hashing.Mix(hash + BitConverter.DoubleToUInt64Bits(value));

    private static long Positive(ulong hash) => Math.Max(1, (long)(hash >> 1));

    private static long DigestOf(CellColumn column, int row) => column.Kind switch
    {
        CellKind.Digest => column.Longs[row],
        CellKind.Text => CellDigest.Of(column.Utf8Text(row), (byte)'.'),
        _ when !double.IsNaN(column.Doubles[row]) => CellDigest.Of(column.Doubles[row]),
        _ => CellDigest.Of(Encoding.UTF8.GetBytes(column.Unreadable.GetValueOrDefault(row, "")), (byte)'.'),
    };

    /// <summary>A sum, so that the order of the columns plays no part.</summary>
    private ulong Further(CellBatch cells, int row, int from = 0)
    {
        ulong sum = 0;
        foreach (var (column, name) in further)
        {
            long digest = column >= from ? DigestOf(cells.Columns[column], row) : 0;
            sum += digest == 0 ? 0 : Hashing.Mix(name + (ulong)digest);
        }

        return sum;
    }
}
