using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Places fields on the sky so that none overlaps another, and sizes each for its share of the detections.</summary>
internal sealed class FieldPlacer(long seed, bool spurious)
{
    private const int DetectionsPerField = 15_000, FewestFields = 5;

    /// <summary>Fields lie in distinct cells of this order, 55′ wide, visited with a stride prime to their number.</summary>
    private const int Order = 6;
    private const long Stride = 18_773;

    private const double JitterArcsec = 500, TileArcsec = 200, LatticeArcsec = 30, LatticeJitterArcsec = 8;

    private readonly Dice dice = new(seed, -1);
    private long cell = (long)(Hashing.Mix(seed) >> 40);

    /// <summary>Stars scattered evenly over the whole sky, in bands of equal area.</summary>
    public static IEnumerable<FieldPlan> WholeSky(long detections, Population population)
    {
        var (count, quota) = Share(detections);
        return Enumerable.Range(0, count).Select(band => new FieldPlan(OnBand(band + 0.5, (1, 0)), band, quota, field =>
            field.FillTo(quota, population, () => OnBand(band + field.Dice.Uniform(), field.Dice.Around(1)))));

        Vector3D OnBand(double place, (double X, double Y) round)
        {
            double z = 2 * place / count - 1, radius = Math.Sqrt(1 - z * z);
            return new(radius * round.X, radius * round.Y, z);
        }
    }

    /// <summary>Square fields all over the sky, with equal numbers of detections.</summary>
    public FieldPlan[] Fields(long detections, Population population, Func<int, double> densityOf)
    {
        var (count, quota) = Share(detections);
        return [.. Enumerable.Range(0, count).Select(index =>
        {
            var plane = NextPlace();
            double side = SideFor(quota, plane, densityOf(index));
            return Square(plane, (-side / 2, -side / 2), side, index, quota, population);
        })];
    }

    /// <summary>One square of tiles, round a point where four cells of order 3, and so of every finer order, meet.</summary>
    public IEnumerable<FieldPlan> Connected(long detections, Population population, double density)
    {
        var plane = TangentPlane.At(281.25, 0);
        double side = SideFor(detections, plane, density);
        int across = (int)Math.Ceiling(side / TileArcsec), quota = (int)Math.Ceiling((double)detections / across / across);
        return from row in Enumerable.Range(0, across)
               from column in Enumerable.Range(0, across)
               let corner = (side * column / across - side / 2, side * row / across - side / 2)
               select Square(plane, corner, side / across, row % 4 * 4 + column % 4, quota, population);
    }

    /// <summary>Fields whose stars keep at least 14″ from one another.</summary>
    public FieldPlan[] Lattices(long detections, Population population)
    {
        var (count, quota) = Share(detections);
        return [.. Enumerable.Range(0, count).Select(index => Lattice(NextPlace(), index, quota, population))];
    }

    /// <summary>
    /// The fields of an imaging survey. The first lies on ra 0 where three of HEALPix's twelve base cells meet, and the
    /// second where four cells of order 3 do.
    /// </summary>
    public FieldPlan[] Images(long detections, ImagingSurvey survey)
    {
        var (count, quota) = Share(detections);
        double apartArcsec = 1.5 * survey.WidestArcsec(quota);
        int order = Order;
        while (order > 0 && Healpix.GreatestRadiusArcsec(order) < apartArcsec + 2 * JitterArcsec)
        {
            order--;
        }

        TangentPlane[] corners = [TangentPlane.At(0, 41.8103149), TangentPlane.At(281.25, 0)];
        var elsewhere = Enumerable.Range(0, (int)Healpix.CellCount(order)).Select(_ => NextPlace(order))
            .Where(plane => corners.All(corner => corner.Centre.ArcsecTo(plane.Centre) > apartArcsec));
        FieldPlan[] plans = [.. corners.Concat(elsewhere).Take(count).Select(plane =>
            new FieldPlan(plane.Centre, 0, 0, field => new ImagedField(survey, plane, field).FillTo(quota)))];
        return plans.Length == count ? plans : throw new InputException(
            $"The sky has room for only {plans.Length} fields of this survey. "
            + $"Give --detections at most {(long)plans.Length * DetectionsPerField}.");
    }

    /// <summary>A star of magnitude 5.8 among a hundred others: too rare for a small sky to have one by chance.</summary>
    public FieldPlan VeryBrightStar(bool unseen = false)
    {
        var plane = NextPlace();
        Population others = unseen ? Populations.UnseenIfBright : Populations.Ordinary;
        return new(plane.Centre, 0, DetectionsPerField, field =>
        {
            field.Add(new(Populations.Draw(field, plane.Centre) with { Mag = 5.8 }, Unseen: unseen));
            for (int i = 0; i < 100; i++)
            {
                others(field, plane.DirectionAt(field.Dice.Uniform(-160, 160), field.Dice.Uniform(-160, 160)));
            }
        });
    }

    private static (int Count, int Quota) Share(long detections)
    {
        long count = Math.Max(Math.Clamp(detections / 2000, 1, FewestFields), detections / DetectionsPerField);
        return ((int)count, (int)((detections + count - 1) / count));
    }

    private static FieldPlan Square(
        TangentPlane plane, (double East, double North) corner, double side, int colour, int quota, Population population) =>
        new(plane.DirectionAt(corner.East + side / 2, corner.North + side / 2), colour, quota,
            field => field.FillTo(quota, population, () =>
            plane.DirectionAt(corner.East + side * field.Dice.Uniform(), corner.North + side * field.Dice.Uniform())));

    private FieldPlan Lattice(TangentPlane plane, int colour, int quota, Population population)
    {
        int across = (int)Math.Ceiling(SideFor(quota, plane, 1));
        return new(plane.Centre, colour, quota, field =>
        {
            int next = 0;
            double At(int step) =>
                (step - across / 2.0) * LatticeArcsec + field.Dice.Uniform(-LatticeJitterArcsec, LatticeJitterArcsec);
            field.FillTo(quota, population, () =>
            {
                var (row, column) = Math.DivRem(next++, across);
                return plane.DirectionAt(At(column), At(row));
            });
        });
    }

    private double SideFor(long detections, TangentPlane plane, double density)
    {
        double transits = Math.Max(10, FieldBuilder.UsableTransits(plane.Centre, []).Count) * FieldBuilder.DetectedShare;
        return Math.Sqrt(detections / (spurious ? 1.18 : 1) / transits / density);
    }

    private TangentPlane NextPlace(int order = Order)
    {
        cell = (cell + Stride) % Healpix.CellCount(order);
        var (ra, dec) = Healpix.CentreOf(cell, order);
        (ra, dec) = TangentPlane.At(ra, dec)
            .DirectionAt(dice.Uniform(-JitterArcsec, JitterArcsec), dice.Uniform(-JitterArcsec, JitterArcsec)).ToRaDec();
        return TangentPlane.At(ra, dec);
    }
}
