using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>Random changes, written straight to a history, against a dictionary and brute force.</summary>
public sealed class SourceIndexTests : IDisposable
{
    private static readonly (double Ra, double Dec, double Degrees)[] Fields =
        [(0, 0, 1), (0, 90, 0.1), (45, -41.81, 0.004), (200, 10, 40)];

    private readonly Scratch scratch = new();
    private readonly ITransport transport = new MemoryBroker(1).Connect();
    private readonly Cycle cycle = new Survey([]).Ledger.Find(null);
    private readonly Dictionary<long, SolvedSource> living = [];
    private readonly Dictionary<long, long[]> retired = [];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Cones_and_identifiers_give_what_brute_force_gives(int seed)
    {
        var random = new Random(seed);
        using var store = KeyedStore.Temporary(scratch.Root);
        for (int round = 0; round < 6; round++)
        {
            Change(random, created: round == 0 ? 6000 : 300);
            using var index = new SourceIndex(store, cycle);
            Assert.True(index.CatchUp(transport, new Job()));
            Assert.False(index.CatchUp(transport, new Job()));
            Check(index, random);
        }
    }

    [Fact]
    public void A_store_that_has_folded_another_history_of_the_same_length_is_rebuilt()
    {
        using var store = KeyedStore.Temporary(scratch.Root);
        using var index = new SourceIndex(store, cycle);
        foreach (var random in new Random[] { new(1), new(2) })
        {
            living.Clear();
            cycle.History = History.Empty;
            Change(random, created: 200);
            index.CatchUp(transport, new Job());
            Check(index, random);
        }
    }

    private static (double Ra, double Dec) Place(Random random, out double degrees)
    {
        (double ra, double dec, degrees) = Fields[random.Next(Fields.Length)];
        return TangentPlane.At(ra, dec)
            .DirectionAt(3600 * degrees * (random.NextDouble() - 0.5), 3600 * degrees * (random.NextDouble() - 0.5)).ToRaDec();
    }

    private static double Haversine(double ra, double dec, Source source) => double.RadiansToDegrees(2 * Math.Asin(Math.Sqrt(
        Math.Pow(double.SinPi((dec - source.Dec) / 360), 2)
        + double.CosPi(dec / 180) * double.CosPi(source.Dec / 180) * Math.Pow(double.SinPi((ra - source.Ra) / 360), 2))));

    /// <summary>
    /// Sources stay, creep over the edges of cells, leap, retire and come back; half have their place in their identifier.
    /// </summary>
    private void Change(Random random, int created)
    {
        using var history = new HistoryWriter(transport, cycle.History);
        long[] old = [.. living.Keys], back = [.. retired.Keys.Take(20)];
        for (int i = 0; i < created; i++)
        {
            var (ra, dec) = Place(random, out _);
            long id = i < back.Length ? back[i] : i % 2 == 0
                ? (Healpix.CellOf(ra, dec, 12) << 35) + random.Next()
                : random.NextInt64(-1L << 40, 1L << 40);
            retired.Remove(id);
            history.Add(ChangeKind.Created, living[id] = new() { Source = new(id, ra, dec) });
        }

        random.Shuffle(old);
        foreach (long id in old.Take(900))
        {
            var source = living[id].Source;
            var (ra, dec) = random.Next(3) == 0
                ? Place(random, out _)
                : TangentPlane.At(source.Ra, source.Dec).DirectionAt(random.Next(2) * 30, random.Next(3)).ToRaDec();
            history.Add(ChangeKind.Updated, living[id] = new() { Source = new(id, ra, dec), MatchedTransits = random.Next() });
        }

        foreach (long id in old.Skip(900).Take(400))
        {
            living.Remove(id);
            history.Add(ChangeKind.Retired, new() { Source = new(id, 0, 0) },
                retired[id] = random.GetItems<long>(old[..900], random.Next(3)));
        }

        cycle.History = cycle.History.With(history.Finish());
    }

    private void Check(SourceIndex index, Random random)
    {
        using var found = new PooledList<SolvedSource>();
        for (int i = 0; i < 20; i++)
        {
            var (ra, dec) = Place(random, out double size);
            double radius = i == 0 ? 180 : size * random.NextDouble();
            found.Clear();
            Assert.True(index.ByPlace.Find(new Cone(ra, dec, radius), living.Count, found));
            Assert.Equal(Keys(living.Values.Where(row => Haversine(ra, dec, row.Source) <= radius)), Keys(found.Span.ToArray()));
        }

        found.Clear();
        Assert.False(index.ByPlace.Find(new Cone(0, 0, 180), living.Count - 1, found));
        foreach (long id in living.Keys.Concat(retired.Keys).Where(_ => random.Next(8) == 0))
        {
            found.Clear();
            Assert.True(index.Find(id, found)
                && Keys(Heirs(id).Distinct().Select(heir => living[heir])).SequenceEqual(Keys(found.Span.ToArray())));
        }

        found.Clear();
        Assert.False(index.Find(long.MaxValue, found) || index.Find(1L << 50, found));

        IEnumerable<long> Heirs(long id) => living.ContainsKey(id) ? [id] : retired[id].SelectMany(Heirs);

        static (long, double, int)[] Keys(IEnumerable<SolvedSource> rows) =>
            [.. rows.Select(row => (row.Source.SourceId, row.Source.Ra, row.MatchedTransits)).Order()];
    }
}
