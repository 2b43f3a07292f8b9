using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// How likely it is that something is there, and is seen in just those scans: a lasting source, a transient, or a lone detection,
/// which is mostly a false one. The densities are the survey's, drawn towards those of the group as far as its area can tell.
/// </summary>
internal sealed class Abundance(Partition partition, XmSettings settings)
{
    /// <summary>The survey's densities count as much as so many discs of the group's radius.</summary>
    private const double PriorDiscs = 20;

    /// <summary>A kind whose logarithm is lower by this much adds nothing.</summary>
    private const double Negligible = 8;

    private const int FewScans = 6;

    /// <summary>The share of fast stars among the sources falls as this power of the share of the scans that see them.</summary>
    private const double FastAttendance = 3;

    private readonly LikelihoodSettings model = settings.Likelihood;
    private readonly double logTransients = PortableMath.Log(settings.Likelihood.TransientShare);
    private readonly LogTables logs = new();
    private readonly HashSet<long> discs = [];
    private (double Density, double Log) sources;
    private double lone;
    private int scans;

    public double SourceDensity => sources.Density;

    /// <summary>Of sources and lone detections together.</summary>
    public double Density => sources.Density + lone;

    /// <summary>Starts a group, with the survey's own densities.</summary>
    public void Reset() => Set(model.SourceDensity, model.LoneDensity, OwnOrUsualScans());

    /// <summary>Starts some detections that were picked out of a field with that density of lone ones.</summary>
    public void Reset(double loneDensity) => Set(
        model.SourceDensity,
        Math.Max(loneDensity, model.LoneDensity),
        Math.Max(partition.Field.SoundScans, settings.Survey.Scans));

    /// <summary>Counts the clusters of a first partition.</summary>
    public void Count()
    {
        if (!settings.Survey.Learn)
        {
            return;
        }

        double side = partition.Field.RadiusArcsec * Math.Sqrt(Math.PI);
        int several = 0, single = 0;
        discs.Clear();
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (partition[cluster].Count > 0)
            {
                ref readonly var point = ref partition.Field[partition[cluster].First];
                discs.Add(((long)Math.Floor(point.X / side) << 32) + (long)Math.Floor(point.Y / side));
                (several, single) = partition[cluster].Count > 1 ? (several + 1, single) : (several, single + 1);
            }
        }

        // One fast star, in pieces, leaves up to a cluster in each scan; only what is beyond that says that the place is full.
        double fullness = Math.Clamp((double)partition.Field.SoundCount / partition.Field.SoundScans - 1, 0, 1);
        double area = discs.Count * side * side * fullness, prior = PriorDiscs * side * side;
        Set(
            (model.SourceDensity * prior + Math.Max(several - 1, 0) * fullness) / (prior + area),
            (model.LoneDensity * prior + Math.Max(single - 1, 0) * fullness) / (prior + area),
            scans);
    }

    /// <summary>The log density, per square arcsecond, of things that are seen as these detections are.</summary>
    /// <param name="seen">The scans that they are in, where that is not their number.</param>
    public double Of(in Totals totals, int seen)
    {
        if (seen == 1)
        {
            return OfLone;
        }

        // A transient starts at any scan, lasts for a run whose length is the rarer the longer, and is seen in some of that run.
        int length = Math.Max(seen, totals.ScanRun);
        double lasting = OfAttendance(seen);
        double gain = 2 * length > partition.Field.SoundScans
            ? double.NegativeInfinity
            : logTransients - logs.Log(scans) - logs.Log(length) + OfShare(seen, length) - lasting;
        double withTransients = gain < -Negligible ? 0 : gain > Negligible ? gain : PortableMath.Log(1 + PortableMath.Exp(gain));
        return sources.Log + lasting + withTransients;
    }

    /// <summary>The same for one detection on its own, real or false.</summary>
    public double OfLone { get; private set; }

    /// <summary>The share of such detections that are of a lasting source.</summary>
    public double RealShareOfLone => PortableMath.Exp(OfLasting(1) - OfLone);

    /// <summary>A fast star is near, so mostly bright and seen in most scans. Chance lines are seen in few.</summary>
    public double OfBeingFast(int seen) => FastAttendance * (logs.Log(Math.Min(seen, scans)) - logs.Log(scans));

    /// <summary>The log density of lasting sources that are seen in so many given scans.</summary>
    public double OfLasting(int seen) => sources.Log + OfAttendance(seen);

    /// <summary>Seen in so many of the scans.</summary>
    public double OfAttendance(int seen) => OfShare(seen, scans);

    /// <summary>Some chances out of so many were taken, at an unknown rate with Jeffreys' prior.</summary>
    public double OfShare(int taken, int chances) =>
        logs.HalfRising(taken) + logs.HalfRising(Math.Max(chances - taken, 0)) - logs.Factorial(Math.Max(chances, taken));

    /// <summary>
    /// A group of three chance points has three scans of its own, and must still pay for those in which it is absent.
    /// </summary>
    private int OwnOrUsualScans()
    {
        int own = partition.Field.SoundScans, usual = settings.Survey.Scans;
        bool knowsItsScans = partition.Field.SoundCount >= 2 * own || own > Math.Max(usual / 3, FewScans);
        return Math.Max(own, knowsItsScans ? 1 : usual);
    }

    private void Set(double sourceDensity, double loneDensity, int count)
    {
        if (sourceDensity != sources.Density || loneDensity != lone || count != scans)
        {
            sources = sourceDensity == sources.Density ? sources : (sourceDensity, PortableMath.Log(sourceDensity));
            (lone, scans) = (loneDensity, count);
            OfLone = PortableMath.Log(PortableMath.Exp(OfLasting(1)) + loneDensity / scans);
        }
    }
}
