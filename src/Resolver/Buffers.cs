using System.Runtime.InteropServices;

namespace Gaia.Xm.Resolver;

/// <summary>Lists as spans, so that one group's working memory serves the next.</summary>
internal static class Buffers
{
    public static Span<T> AsSpan<T>(this List<T> list) => CollectionsMarshal.AsSpan(list);

    /// <summary>Sets the length. The items hold anything.</summary>
    public static Span<T> Resize<T>(this List<T> list, int count)
    {
        CollectionsMarshal.SetCount(list, count);
        return list.AsSpan();
    }

    public static Span<T> Reset<T>(this List<T> list, int count, T value)
    {
        list.Resize(count).Fill(value);
        return list.AsSpan();
    }
}
