using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Noise brings real close pairs within the threshold for doubles. A flagged detection goes to a neighbouring cluster that
/// lacks its scan if that is likelier than its being a double, and it may change places with its partner on the way.
/// </summary>
internal sealed class DoubleRelease(Partition partition, Evidence evidence, XmSettings settings)
    : ScanPass(partition, evidence, settings)
{
    /// <summary>So low that no sound detection is pushed out of every cluster to make room.</summary>
    private const double Never = -1e9;

    private readonly DoubleSettings rule = settings.Doubles;

    protected override bool TakesPart(int point) => Field[point].Role == Role.Double;

    protected override double Otherwise(int point)
    {
        if (Field[point].Role != Role.Double)
        {
            return Never;
        }

        bool bright = Field[Field[point].Partner].Mag < rule.FaintMag;
        return PortableMath.Log(bright ? rule.BrightDensity : rule.FaintDensity) - Field[point].LogPeakDensity;
    }
}
