using Gaia.Xm.Core;

namespace Gaia.Xm.Clusterer;

/// <summary>Some pieces that are likelier as one star, and the log of by how much.</summary>
/// <param name="RarityGain">The part of that which is owed to the <see cref="Crowd"/> having few of their magnitude.</param>
internal sealed record FastStar(List<int> Pieces, double Gain, double RarityGain, Track Path);

/// <summary>
/// Weighs pieces that lie on a line by the same <see cref="Evidence"/> as a group's clusters, and keeps those that belong.
/// </summary>
internal sealed class TrackJudge
{
    /// <summary>A false fast star misleads more than a missed one, so the odds must be well above even.</summary>
    public const double LeastGain = 4;

    /// <summary>A track that loses more than this could not be saved by a piece or two further on.</summary>
    private const double Hopeless = -6;

    private const int FewestNoisy = 5;

    private readonly Partition partition;
    private readonly Evidence evidence;
    private readonly double radiusArcsec;
    private readonly List<int> members = [];
    private readonly List<double> logRarities = [];
    private MagnitudeSums[] magnitudes = [];

    public TrackJudge(XmSettings settings)
    {
        partition = new(settings);
        (evidence, radiusArcsec) = (new(partition, settings), settings.Match.RadiusArcsec);
    }

    /// <param name="chosen">The two ends of the line, and then the other pieces, the likeliest first.</param>
    public FastStar? Weigh(Pieces pieces, int[] chosen, in Crowd crowd)
    {
        Load(pieces, chosen, crowd);
        members.Clear();
        double gain = double.NegativeInfinity;
        for (int piece = 0; piece < chosen.Length; piece++)
        {
            if (!members.Exists(member => partition.ShareScan(member, piece)))
            {
                // Until there are three, any two lie on a line and no evidence can speak for them.
                members.Add(piece);
                double more = members.Count > 1 ? Gain(without: -1) : double.NegativeInfinity;
                if (members.Count <= 3 || more > gain)
                {
                    gain = more;
                }
                else
                {
                    members.RemoveAt(members.Count - 1);
                }
            }
        }

        while (members.Count > 2)
        {
            var (better, worst) = members.Max(member => (Gain(without: member), member));
            if (!(better > gain))
            {
                break;
            }

            members.Remove(worst);
            gain = better;
        }

        return gain > Hopeless ? new(members.ConvertAll(member => chosen[member]), gain, OfRarity(-1), Path()) : null;
    }

    /// <summary>Makes each piece a cluster, with the same number.</summary>
    private void Load(Pieces pieces, int[] chosen, in Crowd crowd)
    {
        var rows = new List<(Detection Row, int Piece)>();
        logRarities.Clear();
        foreach (var (number, piece) in chosen.Index())
        {
            logRarities.Add(crowd.LogRarityOf(pieces[piece][0]));
            foreach (ref readonly var row in pieces[piece])
            {
                rows.Add((row, number));
            }
        }

        rows.Sort((a, b) => Detection.CompareByTime(a.Row, b.Row));
        partition.Load(DetectionGroup.Of(rows.Select(each => each.Row), radiusArcsec), []);
        evidence.Reset(crowd.Density);
        Array.ForEach(chosen, _ => partition.Open());
        foreach (var (index, (_, piece)) in rows.Index())
        {
            Repeats.Seat(partition, partition.Field.PointOf(index), piece);
        }
    }

    private Totals Union(int without)
    {
        var union = default(Totals);
        Arrays.Reserve(ref magnitudes, partition.Field.BandCount).Clear();
        foreach (int member in members)
        {
            if (member != without)
            {
                union.Add(partition[member].Totals);
                for (int band = 0; band < partition.Field.BandCount; band++)
                {
                    magnitudes[band] += partition.MagnitudesOf(member)[band];
                }
            }
        }

        return union;
    }

    private double Gain(int without)
    {
        var union = Union(without);
        double gain = OfPositions(union) + evidence.Magnitudes.Of(magnitudes.AsSpan(0, partition.Field.BandCount), []);
        foreach (int member in members)
        {
            gain -= member == without ? 0 : Apart(member);
        }

        return gain + OfRarity(without);
    }

    /// <summary>A rare magnitude counts against each piece apart, and against the one star only once.</summary>
    private double OfRarity(int without)
    {
        double all = 0, rarest = 0;
        foreach (int member in members)
        {
            double own = member == without ? 0 : logRarities[member];
            (all, rarest) = (all + own, Math.Max(rarest, own));
        }

        return all - rarest;
    }

    /// <summary>A few detections can be made to fit any line by widening their errors.</summary>
    private double OfPositions(in Totals totals) =>
        totals.Count < FewestNoisy ? evidence.OfPositions(totals) : evidence.OfNoisyPositions(totals);

    /// <summary>As a source of its own, or as lone detections, whichever is likelier.</summary>
    private double Apart(int piece)
    {
        double lone = 0;
        foreach (int point in partition.PointsOf(piece))
        {
            lone += evidence.OfLone(point);
        }

        if (partition[piece].Count == 1)
        {
            return lone;
        }

        double magnitudeEvidence = evidence.Magnitudes.Of(partition.MagnitudesOf(piece), []);
        return Math.Max(lone, evidence.OfNoisyPositions(partition[piece].Totals) + magnitudeEvidence);
    }

    private Track Path()
    {
        var (field, fit) = (partition.Field, new Posterior(Union(-1).Sums, evidence.Priors).Solve(MotionPriors.Fast));
        var (ra, dec) = field.Plane.DirectionAt(fit.X, fit.Y).ToRaDec();
        var local = TangentPlane.At(ra, dec);
        var motion = (field.Plane.East * fit.MotionX + field.Plane.North * fit.MotionY) * 1000;
        return new(new(0, ra, dec, MissionTime.ToJulianYear(field.MidTime))
        {
            PmRa = motion.Dot(local.East),
            PmDec = motion.Dot(local.North),
            Parallax = 1000 * fit.Parallax,
        });
    }
}
