namespace Gaia.Xm.Pipeline;

/// <summary>
/// The tables that the sky stage keeps in a worker's store: a kind in the top byte, then a level, and a cycle's number.
/// </summary>
internal static class ViewTables
{
    public const int Cells = 1, Detections = 2, Sources = 3, LinkCounts = 4, LinkCountsStamp = 5;

    public static long Of(Cycle cycle, int kind, int level = 0) => ((long)kind << 56) + ((long)level << 32) + cycle.Opened.Number;

    public static bool IsOf(Cycle cycle, long table) => (int)table == cycle.Opened.Number;
}
