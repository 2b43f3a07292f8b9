using System.Text;
using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Ingest;

/// <summary>Positive identifiers for rows that have none. They are stored and published, so the recipe never changes.</summary>
internal static class RowHash
{
    public static long OfValid(in Detection row) => Positive(Mix(Mix(Mix(Hashing.Mix(row.Band.Code), row.Time), row.Ra), row.Dec));

    /// <summary>Of every cell that was read, by its value, so that the file's format plays no part.</summary>
    public static long OfCells(CellBatch cells, int row)
    {
        ulong hash = 0;
        foreach (var column in cells.Columns)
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

        return Positive(hash);
    }

    private static ulong Mix(ulong hash, double value) => Hashing.Mix(hash + BitConverter.DoubleToUInt64Bits(value));

    private static long Positive(ulong hash) => Math.Max(1, (long)(hash >> 1));
}
