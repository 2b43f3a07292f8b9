using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// The pieces from among which a line was picked. Most are faint, so bright ones line up by chance far less often than the
/// density of all would say.
/// </summary>
internal readonly struct Crowd
{
    /// <summary>Magnitudes so near to the first piece's are like it.</summary>
    private const double AlikeMags = 0.5;

    private readonly MeanPosition first;
    private readonly double logRarity;

    /// <param name="around">The positions in a square of that area, the first's among them.</param>
    /// <param name="magRange">That of the flat law of magnitudes which the evidence assumes.</param>
    public Crowd(
        in MeanPosition first, ReadOnlySpan<MeanPosition> positions, ReadOnlySpan<int> around, double area, double magRange)
    {
        (this.first, Density) = (first, around.Length / area);
        int comparable = 0, alike = 0;
        foreach (int index in around)
        {
            ref readonly var other = ref positions[index];
            comparable += other.Band == first.Band && !float.IsNaN(other.Mag) ? 1 : 0;
            alike += IsAlike(other.Band, other.Mag) ? 1 : 0;
        }

        logRarity = alike == 0 ? 0 : PortableMath.Log(Math.Max(1, comparable * 2 * AlikeMags / magRange / alike));
    }

    /// <summary>Per square arcsecond.</summary>
    public double Density { get; }

    /// <summary>How much rarer a piece is here than the flat law says; 0 if it is not, or is unlike the first.</summary>
    public double LogRarityOf(in Detection row) => IsAlike(row.Band, row.Mag) ? logRarity : 0;

    private bool IsAlike(Band band, float mag) => band == first.Band && Math.Abs(mag - first.Mag) < AlikeMags;
}
