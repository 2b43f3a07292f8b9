using System.Numerics;
using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Finds the detections near a source, in time and on the sky, for the sources of a time-ordered run taken in order. Detections
/// enter a hashed grid as the sweep reaches them. Each chain of the grid runs backwards in time, so none ever has to be removed.
/// </summary>
internal sealed class Neighbours : IDisposable
{
    private const double WindowDays = SpuriousClassifier.ContextSeconds / MissionTime.SecondsPerDay;
    private const int StripsPerDegree = 300;

    /// <summary>
    /// Calibrating at Baade's density finds some tens of pairs for each detection; a pile on one spot would never end.
    /// </summary>
    private const long PairsPerDetection = 500, PairsAnyway = 100_000_000;

    /// <summary>The number of cells round a strip of declination, for each degree from the south pole.</summary>
    private static readonly int[] Columns = CountColumns();

    private readonly PooledList<int> heads = new(), found = new();
    private readonly PooledList<Node> nodes = new();
    private int first, end, entered;
    private long pairs;

    public Neighbours(int runLength)
    {
        heads.Reset((int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(runLength / 4, 16, 1 << 16)), -1);
        nodes.Resize(runLength);
    }

    /// <summary>The indices of the detections within the context's time of a source. They may include invalid ones.</summary>
    public (int First, int End) During(ReadOnlySpan<Detection> run, int source)
    {
        // The tests are on the difference, and negated, so that they are the same for any cut of the run and step over NaN.
        double time = run[source].Time;
        while (first < source && !(time - run[first].Time <= WindowDays))
        {
            first++;
        }

        while (end < run.Length && !(run[end].Time - time > WindowDays))
        {
            end++;
        }

        return (first, end);
    }

    /// <summary>
    /// Every other valid detection within the context's time and a distance of a source, and some a little further.
    /// </summary>
    public ReadOnlySpan<int> Around(ReadOnlySpan<Detection> run, int source, double reachArcsec)
    {
        if ((pairs += found.Count) > PairsAnyway + PairsPerDetection * run.Length)
        {
            throw new EngineException(
                FormattableString.Invariant($"The detections near ({run[source].Ra:0.####}, {run[source].Dec:0.####}) ")
                + $"are too dense for the classifier, whose limit is {PairsPerDetection} bright neighbours a detection "
                + "in one scan. Check their times and positions, or give --regions none.");
        }

        During(run, source);
        found.Clear();
        var disc = new DiscBounds(run[source], reachArcsec);
        int south = StripOf(Math.Max(-90, disc.Dec - disc.HalfDec)), north = StripOf(Math.Min(90, disc.Dec + disc.HalfDec));
        if (end - first <= 8L * (north - south + 1) * (north - south + 1))
        {
            for (int i = first; i < end; i++)
            {
                Consider(run, i, source, disc);
            }

            return found.Span;
        }

        Enter(run);
        for (int strip = south; strip <= north; strip++)
        {
            int columns = Columns[strip / StripsPerDegree];
            int west = (int)((disc.Ra - disc.HalfRa + 360) * columns * (1 / 360.0) - 1e-6);
            int east = (int)((disc.Ra + disc.HalfRa + 360) * columns * (1 / 360.0) + 1e-6);
            for (int column = west; column <= east && column < west + columns; column++)
            {
                Walk(CellOf(strip, column % columns), source, disc);
            }
        }

        return found.Span;
    }

    public void Dispose() => Disposal.DisposeAll(heads, nodes, found);

    private static int StripOf(double dec) => (int)((dec + 90) * StripsPerDegree);

    private static int CellOf(int strip, int column) => (strip << 17) | column;

    private static int[] CountColumns()
    {
        var columns = new int[181];
        for (int degree = 0; degree <= 180; degree++)
        {
            columns[degree] = Math.Max(1, (int)(360 * StripsPerDegree * PortableMath.SinCosDegrees(degree + 0.5).Sin));
        }

        return columns;
    }

    private int SlotOf(int cell) => (int)(((uint)cell * 0x9E3779B1) >> 16) & (heads.Count - 1);

    private void Enter(ReadOnlySpan<Detection> run)
    {
        for (int i = Math.Max(entered, first); i < end; i++)
        {
            if (!run[i].IsUnplaced)
            {
                int strip = StripOf(run[i].Dec), columns = Columns[strip / StripsPerDegree];
                int column = Math.Min(columns - 1, (int)(run[i].Ra * columns * (1 / 360.0)));
                int cell = CellOf(strip, column);
                ref int head = ref heads[SlotOf(cell)];
                (nodes[i], head) = (new(head, cell, (float)run[i].Ra, (float)run[i].Dec), i);
            }
        }

        entered = end;
    }

    /// <summary>Whether a node is in the disc is a coin toss, so each is written and then kept or not, with no branch.</summary>
    private void Walk(int cell, int source, in DiscBounds disc)
    {
        var chain = nodes.Span;
        int count = found.Count;
        for (int i = heads[SlotOf(cell)]; i >= first; i = chain[i].Earlier)
        {
            var node = chain[i];
            found.Resize(count + 1)[count] = i;
            count += (node.Cell == cell) & (i != source) & disc.MayHold(node.Ra, node.Dec) ? 1 : 0;
        }

        found.Resize(count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Consider(ReadOnlySpan<Detection> run, int i, int source, in DiscBounds disc)
    {
        if (disc.MayHold(run[i].Ra, run[i].Dec) && i != source && !run[i].IsUnplaced)
        {
            found.Add(i);
        }
    }

    /// <summary>A detection in the grid, small enough for a crowded scan to stay in the cache.</summary>
    private readonly record struct Node(int Earlier, int Cell, float Ra, float Dec);

    /// <summary>The bounds of a disc in ra and dec, in degrees.</summary>
    private readonly struct DiscBounds
    {
        /// <summary>Covers the rounding of a node's position.</summary>
        private const double FloatStep = 2e-5;

        public readonly double Ra, Dec, HalfRa, HalfDec;

        public DiscBounds(in Detection centre, double radiusArcsec)
        {
            (Ra, Dec, HalfDec) = (centre.Ra, centre.Dec, radiusArcsec * (1.001 / 3600) + FloatStep);

            // The cosine lies above its chord, which is near enough for a bound and costs nothing.
            double leastCos = 1 - (Math.Abs(Dec) + HalfDec) * (1 / 90.0);
            HalfRa = leastCos * 180 > HalfDec ? HalfDec / leastCos : 180;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MayHold(double ra, double dec) =>
            (Math.Abs(dec - Dec) <= HalfDec) & (180 - Math.Abs(Math.Abs(ra - Ra) - 180) <= HalfRa);
    }
}
