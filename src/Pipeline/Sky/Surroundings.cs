using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Learner;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// What the first level does to a cell's detections before it groups them: it marks the spikes of the catalogue's bright stars, and
/// measures the exposures' offsets. Both may need rows from the cells round it. One thread uses it.
/// </summary>
internal sealed class Surroundings(ITransport transport, Cycle cycle, XmSettings settings, Job job) : IDisposable
{
    private readonly CatalogueSpikes? spikes = cycle.Opened.CatalogueSources > 0 ? CycleRequest.SpikesOf(cycle.Opened, settings) : null;
    private readonly Aligner? aligner = settings.Survey.OffsetMarginArcsec > 0 ? new(settings) : null;
    private readonly NearbyRows<Detection> detections = new(transport, cycle.Round!.State.Candidates, RowLayouts.Detections, job.RowBudget);
    private readonly NearbyRows<Source> sources = new(transport, cycle.Opened.Catalogue, RowLayouts.Sources, job.RowBudget);
    private readonly double linkArcsec = settings.Match.RadiusArcsec + settings.Survey.OffsetMarginArcsec;
    private readonly Versions versions = new();
    private readonly PooledList<Detection> current = new();

    /// <summary>Could a source bear on a detection within so many arcseconds of a place?</summary>
    public bool Reaches(in Source source, Vector3D centre, double radiusArcsec) =>
        Vector3D.FromRaDec(source.Ra, source.Dec).ArcsecTo(centre)
            <= radiusArcsec + Boundary.ReachArcsec(source, Math.Max(linkArcsec, spikes?.ReachArcsec(source) ?? 0));

    /// <summary>The catalogue was filed before the radius was learnt. If that came out wider, the neighbours have sources too.</summary>
    public void AddSources(int cell, PooledList<Source> into)
    {
        if (linkArcsec > cycle.Opened.FiledArcsec && cycle.Opened.CatalogueSources > 0)
        {
            var (centre, radius, cells) = (Healpix.DirectionOf(cell, Stages.CellOrder), Healpix.GreatestRadiusArcsec(Stages.CellOrder), new List<long>());
            Healpix.CellsNear(centre, radius + 2 * linkArcsec, Stages.CellOrder, cells);
            foreach (var source in cells.Where(other => other != cell).SelectMany(other => sources.Of((int)other)))
            {
                if (Reaches(source, centre, radius))
                {
                    into.Add(source);
                }
            }
        }
    }

    /// <param name="rows">Those of the cell or of a part of it, in time order.</param>
    public void Prepare(int cell, Span<Detection> rows, ReadOnlySpan<Source> catalogue, PatchWriter patches)
    {
        spikes?.MarkSuspects(rows, catalogue);
        if (aligner is not null)
        {
            aligner.Align(rows, cell, cells =>
            {
                patches.Borrow(cells);
                return [.. cells.SelectMany(other => CurrentIn((int)other))];
            });
            aligner.Offsets.ForEach(offset => patches.Solution.Offsets.Add(offset));
        }
    }

    public void Dispose() => Disposal.DisposeAll(versions, current);

    private Detection[] CurrentIn(int cell)
    {
        versions.Resolve(detections.Of(cell), [], current);
        current.RemoveFrom(0, (in row) => row.Verdict != RejectReason.None);
        return current.Span.ToArray();
    }
}
