using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>
/// Torra et al. (2021), Sect. 5: decides which detections of a group are one star, and fits each star. It reuses its
/// buffers, so each thread needs its own.
/// </summary>
public sealed class GroupClusterer
{
    private const int Unseen = -2, Rejected = -1;

    private readonly XmSettings settings;
    private readonly Partition partition;
    private readonly Evidence evidence;
    private readonly IClusterModel model;
    private readonly Repeats repeats;
    private readonly Blends blends;
    private readonly Doubts doubts;
    private readonly DoubleRelease doubles;
    private readonly Rescue rescue;
    private readonly ForcedPoints forced;
    private readonly SourceFit fit;
    private readonly Clustering result = new();
    private int[] fitOf = [];

    public GroupClusterer(XmSettings settings)
    {
        this.settings = settings;
        partition = new(settings);
        evidence = new(partition, settings);
        repeats = new(partition, evidence, settings);
        blends = new(partition, evidence, settings.Survey.ImageArcsec);
        doubts = new(partition, evidence, blends, settings);
        model = settings.Model == ClusterModel.Edr3
            ? new Edr3Model(partition, settings)
            : new LikelihoodModel(partition, evidence, blends, settings);
        doubles = new(partition, evidence, settings);
        rescue = new(partition, evidence, settings);
        forced = new(partition, evidence, settings);
        fit = new(partition, evidence, settings);
    }

    /// <param name="partners">For each detection, the index of the one that it doubles, or −1; empty if there are none.</param>
    /// <returns>Valid until the next call.</returns>
    /// <exception cref="EngineException">The group is beyond a limit of <see cref="ClusteringSettings"/>.</exception>
    public Clustering Cluster(in DetectionGroup group, ReadOnlySpan<int> partners)
    {
        if (group.Count == 0)
        {
            return Report([]);
        }

        var field = partition.Field;
        partition.Load(group, partners);
        evidence.Reset();
        if (field.SoundCount > 0)
        {
            model.Run();
        }

        if (settings.Model == ClusterModel.Edr3 && partition.Count > 1)
        {
            evidence.Localise();
            blends.Dissolve();
        }

        if (field.DoubleCount > 0 && partition.Count > 1 && doubles.Run() > 0)
        {
            doubles.Run();
        }

        if (field.SuspectCount > 0)
        {
            rescue.RescueAll();
        }

        repeats.Run();
        blends.Extract();
        if (field.ForcedCount > 0)
        {
            forced.Attach(group.Detections);
        }

        return Report(group.Detections);
    }

    /// <summary>Fits a group that is known to be one star.</summary>
    /// <param name="rarityGain">As <see cref="FastStarSearch.Find"/> gives it.</param>
    [Experimental("GaiaXmInternal")]
    public Clustering AsOneStar(in DetectionGroup group, double rarityGain)
    {
        partition.Load(group, []);
        evidence.Reset();
        for (int point = 0, star = partition.Open(); point < group.Count; point++)
        {
            // Its pieces have each passed cluster rejection.
            partition.Field[point].Quality |= Quality.Kept;
            Repeats.Seat(partition, point, star);
        }

        return Report(group.Detections, rarityGain);
    }

    /// <summary>Adds those of the last group's sources that are at least so reliable.</summary>
    [Experimental("GaiaXmInternal")]
    public void AddResiduals(in DetectionGroup group, double leastReliability, List<Residual> residuals)
    {
        for (int cluster = 0; cluster < partition.Count; cluster++)
        {
            if (fitOf[cluster] >= 0 && partition[cluster].Count > 1
                && result.Qualities[fitOf[cluster]].Reliability >= leastReliability)
            {
                Residuals.Add(partition, evidence, cluster, group.Detections, residuals);
            }
        }
    }

    private Clustering Report(ReadOnlySpan<Detection> detections, double rarityGain = 0)
    {
        result.Fits.Clear();
        result.Qualities.Clear();
        CollectionsMarshal.SetCount(result.Members, detections.Length);
        CollectionsMarshal.SetCount(result.Doubts, detections.Length);
        if (detections.IsEmpty)
        {
            return result;
        }

        Arrays.Reserve(ref fitOf, partition.Count).Fill(Unseen);
        doubts.Prepare(rarityGain);
        var members = CollectionsMarshal.AsSpan(result.Members);
        var doubted = CollectionsMarshal.AsSpan(result.Doubts);
        for (int index = 0; index < members.Length; index++)
        {
            int point = partition.Field.PointOf(index), cluster = partition.HomeOf(point);
            if (cluster >= 0 && fitOf[cluster] == Unseen)
            {
                fitOf[cluster] = Judge(cluster, detections[index].Time);
            }

            int number = cluster < 0 ? Rejected : fitOf[cluster];
            if (number == Rejected)
            {
                var reason = detections[index].IsSuspect ? detections[index].Verdict : RejectReason.Cluster;
                members[index] = Membership.Rejected(reason);
                doubted[index] = default;
                continue;
            }

            bool blended = partition.Field[point].Role == Role.Blend;
            members[index] = new(number, LowPriority: !blended && partition.ClusterOf(point) < 0);
            doubted[index] = new(doubts.ProbabilityOf(point), blended);
            CollectionsMarshal.AsSpan(result.Qualities)[number].LastTime = detections[index].Time;
        }

        return result;
    }

    /// <summary>Rejects the cluster, or fits it and gives the number of its fit.</summary>
    private int Judge(int cluster, double firstTime)
    {
        if (ClusterRejection.Rejects(partition, cluster, settings.Rejection))
        {
            return Rejected;
        }

        double reliability = doubts.Weigh(cluster);
        var (source, quality) = fit.Of(cluster, reliability);
        result.Fits.Add(source);
        result.Qualities.Add(quality with { FirstTime = firstTime, Reliability = SourceFit.Narrow(reliability) });
        return result.Fits.Count - 1;
    }
}
