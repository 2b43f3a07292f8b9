namespace Gaia.Xm.Core;

internal static class Disposal
{
    public static void DisposeAll(params ReadOnlySpan<IDisposable> parts)
    {
        foreach (var part in parts)
        {
            part.Dispose();
        }
    }
}
