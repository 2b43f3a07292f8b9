namespace Gaia.Xm.Clusterer;

/// <summary>
/// The clusterer's working memory is plain arrays that last from group to group. Its loops index them so often that pooled lists
/// cost a fifth more time.
/// </summary>
internal static class Arrays
{
    /// <summary>Makes an array at least so long, keeping what it holds, and gives that much of it.</summary>
    public static Span<T> Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, Math.Max(length, array.Length + array.Length / 2));
        }

        return array.AsSpan(0, length);
    }
}
