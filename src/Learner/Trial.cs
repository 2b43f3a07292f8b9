using Gaia.Xm.Classifier;
using Gaia.Xm.Clusterer;
using Gaia.Xm.Core;
using Gaia.Xm.Grouper;

namespace Gaia.Xm.Learner;

/// <summary>A sample matched with some trial settings, and no catalogue.</summary>
internal sealed class Trial
{
    /// <summary>Chance pairs would pass for stars with large errors.</summary>
    private const double LeastReliability = 0.8;

    /// <param name="sample">In time order. Their offsets are set.</param>
    public Trial(Detection[] sample, XmSettings settings)
    {
        Align(sample, settings);
        using var finder = new GroupFinder(settings);
        using var grouping = new Grouping();
        var (doubles, clusterer) = (new DoubleDetections(settings), new GroupClusterer(settings));
        finder.FindWithin(sample, [], Boundary.WholeSky, grouping);
        Unsolved = [.. grouping.Rejected.ToArray()
            .Where(row => row.Verdict == RejectReason.Unsolved).Select(row => row.TransitId)];
        int[] partners = new int[sample.Length];
        for (int index = 0; index < grouping.Count; index++)
        {
            var group = grouping[index];
            doubles.Pair(group, partners);
            try
            {
                Count(clusterer.Cluster(group, partners.AsSpan(0, group.Count)));
                clusterer.AddResiduals(group, LeastReliability, Residuals);
            }
            catch (EngineException refusal) when (refusal.Limit != Limit.None)
            {
                Unsolved.UnionWith(group.Detections.ToArray().Select(row => row.TransitId));
                clusterer = new(settings);
            }
        }
    }

    public List<Residual> Residuals { get; } = [];

    /// <summary>The identifiers of the detections in groups past a limit.</summary>
    public HashSet<long> Unsolved { get; }

    public List<TrialSource> Sources { get; } = [];

    /// <summary>Of every exposure that has enough stars, significant or not.</summary>
    public List<MeasuredOffset> Offsets { get; } = [];

    private void Align(Detection[] sample, XmSettings settings)
    {
        if (settings.Survey.OffsetMarginArcsec == 0)
        {
            return;
        }

        var aligner = new Aligner(settings);
        var cells = Enumerable.Range(0, sample.Length)
            .ToLookup(row => Healpix.CellOf(sample[row].Ra, sample[row].Dec, Aligner.CellOrder));
        foreach (var cell in cells)
        {
            Detection[] rows = [.. cell.Select(row => sample[row])];
            aligner.Align(rows, cell.Key,
                neighbours => [.. neighbours.SelectMany(other => cells[other]).Select(row => sample[row])]);
            Offsets.AddRange(aligner.Measurements);
            foreach (var (place, row) in cell.Index())
            {
                sample[row] = rows[place];
            }
        }
    }

    private void Count(Clustering clustering)
    {
        int first = Sources.Count;
        Sources.AddRange(clustering.Fits.Zip(
            clustering.Qualities, (fit, quality) => new TrialSource(fit, quality.LastTime - quality.FirstTime)));
        foreach (var member in clustering.Members)
        {
            if (member.Cluster >= 0)
            {
                Sources[first + member.Cluster].Scans += member.LowPriority ? 0 : 1;
                Sources[first + member.Cluster].IsRepeated |= member.LowPriority;
            }
        }
    }
}

internal sealed class TrialSource(Source fit, double days)
{
    public Source Fit => fit;

    /// <summary>From its first detection to its last.</summary>
    public double Days => days;

    public int Scans { get; set; }

    public bool IsRepeated { get; set; }
}
