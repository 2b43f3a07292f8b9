using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Hands each scan's detections back to the clusters; one that no cluster gains from stands alone. Close pairs need it.
/// </summary>
internal sealed class Reassignment(Partition partition, Evidence evidence, XmSettings settings)
    : ScanPass(partition, evidence, settings)
{
    protected override bool TakesPart(int point) => Field[point].Role == Role.Sound;

    protected override double Otherwise(int point) => Evidence.OfLone(point);
}
