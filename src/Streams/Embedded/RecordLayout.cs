namespace Gaia.Xm.Streams;

/// <summary>
/// How a record lies in a FasterLog: an entry with its <see cref="Header"/>, then its value in as many entries as it takes.
/// An entry must fit one page; cutting values at the pages' ends wastes no disk, and lets a page stay in the processor's cache.
/// </summary>
internal static class RecordLayout
{
    public const int PageBytes = 1 << 18;

    /// <summary>FASTER's first valid address.</summary>
    public const long Start = 64;

    /// <summary>FasterLog puts its length before each entry, and pads the entry to a multiple of the same size.</summary>
    public const int PrefixBytes = 4;

    public const int HeaderBytes = 16;

    /// <summary>About what a record takes beyond its value.</summary>
    public const int OverheadBytes = HeaderBytes + (3 * PrefixBytes);

    /// <summary>Where an entry of at least so many bytes goes when the log ends at <paramref name="tail"/>.</summary>
    public static long Place(long tail, int bytes) => Room(tail) >= bytes ? tail : tail + Room(tail) + PrefixBytes;

    /// <summary>The longest entry that fits in the rest of the page.</summary>
    public static int Room(long position) => PageBytes - (int)(position % PageBytes) - PrefixBytes;

    public static long After(long position, int bytes) => position + PrefixBytes + ((bytes + PrefixBytes - 1) & -PrefixBytes);

    /// <param name="Checksum">XXH3 of the value. FasterLog's own, an exclusive or, passes swapped and many zeroed blocks.</param>
    public readonly record struct Header(long Length, ulong Checksum);
}
