namespace Gaia.Xm.Core;

/// <summary>A rank and an index in one number, which sorts by the first and then by the second, with no comparer.</summary>
[Experimental("GaiaXmInternal")]
public static class SortKeys
{
    public static long Of(int rank, int index) => ((long)rank << 32) | (uint)index;

    public static int IndexIn(long key) => (int)key;
}
