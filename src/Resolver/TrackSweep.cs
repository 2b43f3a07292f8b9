using Gaia.Xm.Core;

namespace Gaia.Xm.Resolver;

/// <summary>
/// Finds the tracks that may pass through a disc during a group's time: a sweep along the group's longest axis.
/// </summary>
internal sealed class TrackSweep(StepBudget budget)
{
    private readonly PooledList<Track> tracks = new();
    private readonly PooledList<(int Track, Disc Disc)> entries = new();
    private readonly PooledList<double> places = new(), slacks = new();
    private Vector3D axis;
    private double widestArcsec;

    public ref readonly Track this[int index] => ref tracks[index];

    public double SlackOf(int index) => slacks[index];

    public void Clear()
    {
        tracks.Clear();
        slacks.Clear();
    }

    /// <param name="slackArcsec">How far from its track the source may be.</param>
    public void Add(in Source source, double slackArcsec = 0)
    {
        tracks.Add(new Track(source));
        slacks.Add(slackArcsec);
    }

    /// <summary>Makes the tracks added so far ready for <see cref="Near"/>.</summary>
    public void Arrange(in DetectionGroup group)
    {
        var discs = entries.Resize(tracks.Count);
        Vector3D spread = default;
        widestArcsec = 0;
        for (int i = 0; i < discs.Length; i++)
        {
            discs[i] = (i, Disc.Around(this[i], group.Detections[0].Time, group.Detections[^1].Time).Widened(slacks[i]));
            widestArcsec = Math.Max(widestArcsec, discs[i].Disc.RadiusArcsec);
            var offset = discs[i].Disc.Centre - discs[0].Disc.Centre;
            spread = offset.LengthSquared > spread.LengthSquared ? offset : spread;
        }

        axis = spread.LengthSquared > 0 ? spread.Normalized() : default;
        var along = places.Resize(discs.Length);
        for (int i = 0; i < discs.Length; i++)
        {
            along[i] = discs[i].Disc.Centre.Dot(axis);
        }

        along.Sort(discs);
    }

    /// <summary>The tracks' indices, from the middle of the disc outwards, so that a count with a ceiling ends early.</summary>
    public NearbyTracks Near(Disc disc) => new(this, disc, budget);

    internal ref struct NearbyTracks
    {
        private readonly ReadOnlySpan<double> places;
        private readonly ReadOnlySpan<(int Track, Disc Disc)> entries;
        private readonly StepBudget budget;
        private readonly Disc disc;
        private readonly double lowest, highest;
        private int below, above;
        private bool upwards;

        public NearbyTracks(TrackSweep index, Disc disc, StepBudget budget)
        {
            places = index.places.Span;
            entries = index.entries.Span;
            (this.disc, this.budget) = (disc, budget);
            double middle = disc.Centre.Dot(index.axis);
            double reach = (disc.RadiusArcsec + index.widestArcsec) * Angles.RadiansPerArcsec;
            (lowest, highest) = (middle - reach, middle + reach);
            int found = places.BinarySearch(middle);
            above = found < 0 ? ~found : found;
            below = above - 1;
        }

        public int Current { get; private set; }

        public readonly NearbyTracks GetEnumerator() => this;

        public bool MoveNext()
        {
            while (true)
            {
                bool moreBelow = below >= 0 && places[below] >= lowest;
                bool moreAbove = above < places.Length && places[above] <= highest;
                if (!moreBelow && !moreAbove)
                {
                    return false;
                }

                upwards = moreAbove && !(upwards && moreBelow);
                ref readonly var entry = ref entries[upwards ? above++ : below--];
                budget.Spend(1);
                if (entry.Disc.Touches(disc))
                {
                    Current = entry.Track;
                    return true;
                }
            }
        }
    }
}
