using Gaia.Xm.Core;
using Gaia.Xm.Tables;

namespace Gaia.Xm.Report;

internal static class SpillRows
{
    /// <summary>A copy of one bucket's rows.</summary>
    public static T[] Rows<T>(this Spill<T> spill, int bucket)
        where T : unmanaged
    {
        using PooledList<T> rows = new();
        spill.Read(bucket, rows);
        return rows.Span.ToArray();
    }
}
