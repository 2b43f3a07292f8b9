using Gaia.Xm.Classifier;
using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>Pairs the double detections of each group of a lot, and clusters it. One thread uses it.</summary>
internal sealed class LotClusterer(XmSettings settings) : IDisposable
{
    private readonly DoubleDetections doubles = new(settings);
    private readonly PooledList<int> partners = new();
    private GroupClusterer clusterer = new(settings);

    public void Cluster(Lot lot)
    {
        foreach (ref var entry in lot.Groups.Span)
        {
            if (entry.RadiusArcsec == 0)
            {
                continue;
            }

            try
            {
                var group = lot[entry];
                doubles.Pair(group, partners.Resize(group.Count));
                lot.Keep(ref entry, clusterer.Cluster(group, partners.Span));
            }
            catch (EngineException refusal) when (refusal.Limit != Limit.None)
            {
                lot.GiveUp(ref entry, refusal.Limit);
                clusterer = new(settings);
            }
        }
    }

    public void Dispose() => partners.Dispose();
}
