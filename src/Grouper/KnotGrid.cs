using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Grouper;

/// <summary>The detections in one small cube of space, all within the link radius of one another: mostly one star's.</summary>
[Experimental("GaiaXmInternal")]
public struct Knot
{
    public SpaceBox Box;

    /// <summary>The first and last detection of a chain through <see cref="KnotGrid.Next"/>.</summary>
    public int First, Last;

    public int Count;
    public int NextInBlock;
}

/// <summary>
/// Ties detections into knots, and finds the knots near a place. Searching by knot makes the cost follow the number of
/// stars rather than of detections, and cubes on the unit sphere have no seams or poles.
/// </summary>
[Experimental("GaiaXmInternal")]
public sealed class KnotGrid : IDisposable
{
    /// <summary>A block, the unit of search, is eight cubes wide.</summary>
    private const int BlockShift = 3;

    private readonly KeyIndex cubes = new(), blocks = new();
    private readonly PooledList<Knot> knots = new();
    private readonly PooledList<int> next = new(), knotOf = new(), found = new();
    private double cubesPerRadian;

    public Span<Knot> Knots => knots.Span;

    /// <summary>The next detection of the same knot, or −1.</summary>
    public int Next(int detection) => next[detection];

    internal int KnotOf(int detection) => knotOf[detection];

    public ReadOnlySpan<int> KnotOfEach => knotOf.Span;

    public void Build(ReadOnlySpan<Vector3D> directions, ReadOnlySpan<int> members, double radiusRadians)
    {
        cubesPerRadian = 1.75 / radiusRadians; // Just over √3, so that a cube's diagonal is under the radius.
        cubes.Reset(members.Length / 8);
        blocks.Reset(members.Length / 8);
        knots.Clear();
        var links = next.Resize(directions.Length);
        var owners = knotOf.Resize(directions.Length);
        foreach (int detection in members)
        {
            var point = directions[detection];
            long x = Cube(point.X), y = Cube(point.Y), z = Cube(point.Z), key = Key(x, y, z);
            ref int index = ref cubes.Entry(key);

            // Keys wrap round the sky, so a far cube may have taken this one.
            while (index != KeyIndex.Absent && (knots[index].Box.Low - point).LengthSquared > radiusRadians * radiusRadians)
            {
                index = ref cubes.Entry(key = (long)Hashing.Mix(key));
            }

            if (index == KeyIndex.Absent)
            {
                ref int head = ref blocks.Entry(Key(x >> BlockShift, y >> BlockShift, z >> BlockShift));
                knots.Add(new Knot { Box = SpaceBox.At(point), First = detection, Last = detection, NextInBlock = head });
                index = head = knots.Count - 1;
            }

            ref var knot = ref knots[index];
            knot.Box.Include(point);
            links[knot.Last] = detection;
            links[detection] = -1;
            knot.Last = detection;
            knot.Count++;
            owners[detection] = index;
        }
    }

    /// <summary>The knots whose boxes come within reach of a box. The list lasts until the next call.</summary>
    public ReadOnlySpan<int> Near(in SpaceBox box, double reachRadians)
    {
        found.Clear();
        double reachSquared = reachRadians * reachRadians;
        long x0 = Block(box.Low.X - reachRadians), y0 = Block(box.Low.Y - reachRadians), z0 = Block(box.Low.Z - reachRadians);
        long x1 = Block(box.High.X + reachRadians), y1 = Block(box.High.Y + reachRadians), z1 = Block(box.High.Z + reachRadians);
        if ((x1 - x0 + 1.0) * (y1 - y0 + 1) * (z1 - z0 + 1) > knots.Count)
        {
            for (int knot = 0; knot < knots.Count; knot++)
            {
                Consider(knot, box, reachSquared);
            }

            return found.Span;
        }

        for (long x = x0; x <= x1; x++)
        {
            for (long y = y0; y <= y1; y++)
            {
                for (long z = z0; z <= z1; z++)
                {
                    for (int knot = blocks.Find(Key(x, y, z)); knot != KeyIndex.Absent; knot = knots[knot].NextInBlock)
                    {
                        Consider(knot, box, reachSquared);
                    }
                }
            }
        }

        return found.Span;
    }

    public void Dispose() => Disposal.DisposeAll(cubes, blocks, knots, next, knotOf, found);

    private static long Key(long x, long y, long z) => (x << 42) + (y << 21) + z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(int knot, in SpaceBox box, double reachSquared)
    {
        if (knots[knot].Box.NearestSquared(box) <= reachSquared)
        {
            found.Add(knot);
        }
    }

    private long Cube(double coordinate) => (long)((coordinate + 2) * cubesPerRadian);

    private long Block(double coordinate) => Cube(coordinate) >> BlockShift;
}
