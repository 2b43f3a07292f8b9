namespace Gaia.Xm.Core;

/// <summary>Union-find over nodes numbered from 0. A set is named by its root, which is its lowest node.</summary>
[Experimental("GaiaXmInternal")]
public sealed class DisjointSets : IDisposable
{
    /// <summary>−1 at a root.</summary>
    private readonly PooledList<int> parents = new();

    public int NodeCount => parents.Count;

    /// <summary>Makes so many nodes, each a set of its own.</summary>
    public void Reset(int nodes) => parents.Reset(nodes, -1);

    public int Root(int node)
    {
        var parent = parents.Span;
        while (parent[node] >= 0)
        {
            int grandparent = parent[parent[node]];
            if (grandparent >= 0)
            {
                parent[node] = grandparent;
            }

            node = parent[node];
        }

        return node;
    }

    /// <summary>Gives the root of the union.</summary>
    public int Join(int a, int b)
    {
        (a, b) = (Root(a), Root(b));
        if (a != b)
        {
            parents[Math.Max(a, b)] = Math.Min(a, b);
        }

        return Math.Min(a, b);
    }

    public void Dispose() => parents.Dispose();
}
