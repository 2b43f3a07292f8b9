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
    private readonly IClusterModel model;
    private readonly DoubleRelease doubles;
    private readonly Rescue rescue;
    private readonly SourceFit fit;
    private readonly Clustering result = new();
    private int[] fitOf = [];

    public GroupClusterer(XmSettings settings)
    {
        this.settings = settings;
        partition = new(settings);
        var evidence = new Evidence(partition, settings.Likelihood);
        model = settings.Model == ClusterModel.Edr3
            ? new Edr3Model(partition, settings)
            : new LikelihoodModel(partition, evidence, settings);
        doubles = new(partition, evidence, settings);
        rescue = new(partition, evidence, settings);
        fit = new(partition, evidence, settings.Clustering);
    }

    /// <param name="partners">For each detection, the index of the one that it doubles, or −1; empty if there are none.</param>
    /// <returns>Valid until the next call.</returns>
    /// <exception cref="EngineException">The group is beyond a limit of <see cref="ClusteringSettings"/>.</exception>
    public Clustering Cluster(in DetectionGroup group, ReadOnlySpan<int> partners)
    {
        result.Fits.Clear();
        CollectionsMarshal.SetCount(result.Members, group.Count);
        if (group.Count == 0)
        {
            return result;
        }

        var field = partition.Field;
        partition.Load(group, partners);
        if (field.SoundCount > 0)
        {
            model.Run();
        }

        if (field.DoubleCount > 0 && partition.Count > 1 && doubles.Run() > 0)
        {
            doubles.Run();
        }

        if (field.SuspectCount > 0)
        {
            rescue.RescueAll();
        }

        Report(group.Detections);
        return result;
    }

    private void Report(ReadOnlySpan<Detection> detections)
    {
        Buffers.Reserve(ref fitOf, partition.Count);
        fitOf.AsSpan(0, partition.Count).Fill(Unseen);
        var members = CollectionsMarshal.AsSpan(result.Members);
        for (int index = 0; index < members.Length; index++)
        {
            int point = partition.Field.PointOf(index), cluster = partition.ClusterOf(point);
            bool follows = cluster < 0 && partition.Field[point].Role == Role.Double;
            cluster = follows ? partition.ClusterOf(partition.Field[point].Partner) : cluster;
            int number = cluster < 0 ? Rejected : fitOf[cluster] == Unseen ? fitOf[cluster] = Judge(cluster) : fitOf[cluster];
            members[index] = number != Rejected
                ? new(number, follows)
                : Membership.Rejected(detections[index].IsSuspect ? detections[index].Verdict : RejectReason.Cluster);
        }
    }

    /// <summary>Rejects the cluster, or fits it and gives the number of its fit.</summary>
    private int Judge(int cluster)
    {
        if (ClusterRejection.Rejects(partition, cluster, settings.Rejection))
        {
            return Rejected;
        }

        result.Fits.Add(fit.Of(cluster));
        return result.Fits.Count - 1;
    }
}
