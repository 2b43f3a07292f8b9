using Gaia.Xm.Classifier;
using Gaia.Xm.Core;
using Gaia.Xm.Grouper;
using Gaia.Xm.Learner;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// What the first level does to a cell's detections before it groups them: it marks the spikes of the catalogue's bright stars,
/// and measures the exposures' offsets. Both may need rows from the cells round it. One thread uses it.
/// </summary>
internal sealed class Surroundings(ITransport transport, Cycle cycle, Side side, ShareOutput output, Job job) : IDisposable
{
    private readonly XmSettings settings = cycle.InForce();
    private readonly CatalogueSpikes? spikes =
        side.Level == 0 && cycle.Opened.CatalogueSources > 0 ? CycleRequest.SpikesOf(cycle.Opened, cycle.InForce()) : null;

    private readonly NearbyRows<Detection> detections =
        new(transport, side.Detections, RowLayouts.Detections, (in row) => row.Aligns, job.WideRows);

    private readonly NearbyRows<Source> sources = new(transport, side.Sources, RowLayouts.Sources, (in _) => true, job.WideRows);
    private readonly CurrentRows current = new();
    private readonly PooledList<Detection> rows = new();
    private Aligner? aligner;

    /// <summary>How far from its position a source can bear on a detection, at any time.</summary>
    public double ReachArcsec(Source source) =>
        Boundary.ReachArcsec(source, Math.Max(settings.LinkArcsec, spikes?.ReachArcsec(source) ?? 0));

    public bool Reaches(in Source source, Vector3D centre, double radiusArcsec) =>
        Vector3D.FromRaDec(source.Ra, source.Dec).ArcsecTo(centre) <= radiusArcsec + ReachArcsec(source);

    /// <summary>Call once on the settled rows of a cell, or of a part of it.</summary>
    public void Prepare(int cell, int place, CellGrouper grouper)
    {
        if (side.Level > 0 || grouper.Detections.Count == 0)
        {
            return;
        }

        AddSources(cell, grouper.Sources);
        spikes?.MarkSuspects(grouper.Detections.Span, grouper.Sources.Span);
        if (settings.Survey.OffsetMarginArcsec > 0)
        {
            (aligner ??= new(settings)).Align(grouper.Detections.Span, cell, cells =>
            {
                output.NoteLenders(cells);
                return [.. cells.SelectMany(other => CurrentIn((int)other))];
            });
            grouper.AddOffsets(aligner.Offsets, place);
        }
    }

    /// <summary>For detections in any order, which change no offset.</summary>
    public void MarkSpikes(PooledList<Detection> changes, PooledList<Source> catalogue)
    {
        if (spikes is not null)
        {
            int[] order = [.. Enumerable.Range(0, changes.Count).OrderBy(row => changes[row].Time)];
            rows.Clear();
            Array.ForEach(order, row => rows.Add(changes[row]));
            spikes.MarkSuspects(rows.Span, catalogue.Span);
            for (int i = 0; i < order.Length; i++)
            {
                changes[order[i]] = rows[i];
            }
        }
    }

    public void Dispose() => Disposal.DisposeAll(current, rows);

    /// <summary>
    /// The catalogue was filed before the radius was learnt. If that came out wider, the neighbours have sources too.
    /// </summary>
    private void AddSources(int cell, PooledList<Source> into)
    {
        if (settings.LinkArcsec > cycle.Opened.FiledArcsec && cycle.Opened.CatalogueSources > 0)
        {
            var (centre, radius) = (Healpix.DirectionOf(cell, Stages.CellOrder), Healpix.GreatestRadiusArcsec(Stages.CellOrder));
            var cells = new List<long>();
            Healpix.CellsNear(centre, radius + 2 * settings.LinkArcsec, Stages.CellOrder, cells);
            foreach (var source in cells.Where(other => other != cell).SelectMany(other => sources.Of((int)other)))
            {
                into.Add(Reaches(source, centre, radius) ? [source] : []);
            }

            CurrentRows.KeepDistinct(into);
        }
    }

    private Detection[] CurrentIn(int cell)
    {
        current.Resolve(detections.Of(cell), [], rows);
        rows.RemoveFrom(0, (in row) => row.Verdict != RejectReason.None);
        return rows.Span.ToArray();
    }
}
