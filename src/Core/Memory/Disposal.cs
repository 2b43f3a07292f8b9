namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public static class Disposal
{
    public static void DisposeAll(params ReadOnlySpan<IDisposable> parts)
    {
        foreach (var part in parts)
        {
            part.Dispose();
        }
    }
}
