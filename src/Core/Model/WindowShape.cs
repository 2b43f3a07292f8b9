namespace Gaia.Xm.Core;

/// <summary>
/// The along-scan samples of a window, boiled down to four bytes that depend on no setting, so that a replay can judge
/// them afresh. The default value means that there were no samples.
/// </summary>
public readonly record struct WindowShape(uint Bits)
{
    public bool IsKnown => Bits != 0;
}
