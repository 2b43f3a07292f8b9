using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

[Experimental("GaiaXmInternal")]
public static class Hashing
{
    /// <summary>SplitMix64's step: a bijection that is the same in every process. Stored data depends on it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    public static ulong Mix(long value) => Mix((ulong)value);
}
