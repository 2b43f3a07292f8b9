namespace Gaia.Xm.Report;

/// <summary>
/// Colours that survive colour blindness: Okabe and Ito's for kinds, and viridis, which also survives grey, for amounts.
/// </summary>
internal static class Palette
{
    public const string Ink = "#1c2430", Muted = "#5b6675", Axis = "#9aa3af", Grid = "#e8ebef", Night = "#12152b", Paper = "#fff";
    public const string Blue = "#0072b2", Sky = "#56b4e9", Green = "#009e73", Orange = "#e69f00", Vermilion = "#d55e00";
    public const string Purple = "#cc79a7", Yellow = "#f0e442";

    private static readonly string[] Kinds = [Blue, Orange, Green, Purple, Sky];
    private static readonly int[] Viridis =
        [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];

    public static string Kind(int index) => Kinds[index % Kinds.Length];

    /// <summary>From dark at 0 to light at 1.</summary>
    public static string Ramp(double share)
    {
        double place = Math.Clamp(share, 0, 1) * (Viridis.Length - 1);
        int stop = Math.Min((int)place, Viridis.Length - 2);
        return $"#{Channel(16):x2}{Channel(8):x2}{Channel(0):x2}";

        int Channel(int shift)
        {
            int from = (Viridis[stop] >> shift) & 255, to = (Viridis[stop + 1] >> shift) & 255;
            return (int)(from + (to - from) * (place - stop) + 0.5);
        }
    }
}
