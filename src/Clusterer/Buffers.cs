namespace Gaia.Xm.Clusterer;

internal static class Buffers
{
    /// <summary>Makes an array at least so long, and keeps what it holds.</summary>
    public static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
        {
            Array.Resize(ref array, Math.Max(length, array.Length + array.Length / 2));
        }
    }
}
