using System.Runtime.InteropServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>The rows of each cluster's detections in their group, in time order.</summary>
internal sealed class ClusterMembers
{
    private readonly PooledList<int> rows = new(), ends = new(), sizes = new();

    public ReadOnlySpan<int> Sizes => sizes.Span;

    public ReadOnlySpan<int> this[int cluster] => rows.Span.Slice(ends[cluster] - sizes[cluster], sizes[cluster]);

    public void Gather(Clustering clustering)
    {
        var members = CollectionsMarshal.AsSpan(clustering.Members);
        var size = sizes.Reset(clustering.Fits.Count, 0);
        foreach (var member in members)
        {
            if (member.Cluster >= 0)
            {
                size[member.Cluster]++;
            }
        }

        var next = ends.Resize(size.Length);
        for (int cluster = 0, start = 0; cluster < size.Length; start += size[cluster++])
        {
            next[cluster] = start;
        }

        var sorted = rows.Resize(members.Length);
        for (int row = 0; row < members.Length; row++)
        {
            if (members[row].Cluster >= 0)
            {
                sorted[next[members[row].Cluster]++] = row;
            }
        }
    }
}
