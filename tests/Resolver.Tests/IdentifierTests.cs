namespace Gaia.Xm.Resolver.Tests;

public class IdentifierTests
{
    [FactNeeding("python:healpy")]
    public void A_new_identifier_is_positive_and_holds_healpys_cell_and_a_centre_that_Gaia_leaves_free()
    {
        (double Ra, double Dec)[] places = [(45, 0.005), (0.001, 89.99), (315, -0.005), (200.3, -66.56), (359.9999, 12)];
        long[] ids = [.. places.Select(place => IdAt(place.Ra, place.Dec, generation: 1))];
        string cells = Shell.Python(
            "import sys, healpy\n"
            + "for p in sys.argv[1:]: print(healpy.ang2pix(4096, *map(float, p.split()), nest=True, lonlat=True))",
            [.. places.Select(place => $"{place.Ra} {place.Dec}")]);
        Assert.Equal(cells.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(long.Parse), ids.Select(id => id >> 35));
        Assert.All(ids, id => Assert.True(id > 0 && ((id >> 32) & 7) >= 2));
    }

    [Fact]
    public void Every_generation_has_its_own_identifier_in_the_same_cell()
    {
        long[] ids = [.. Enumerable.Range(1, SourceIds.MaxGeneration).Select(generation => IdAt(120, -30, generation))];
        Assert.Distinct(ids);
        Assert.Single(ids.Select(id => id >> 35).Distinct());
        Assert.Throws<ArgumentOutOfRangeException>(() => new GroupResolver(new(), SourceIds.MaxGeneration + 1));
    }

    [Fact]
    public void Later_detections_and_later_neighbours_leave_an_identifier_unchanged()
    {
        var field = new Field().Star(0, seen: 20, pmRa: 500);
        var early = new Field().Star(-0.75, seen: 1);
        for (int neighbour = 0; neighbour < 40; neighbour++)
        {
            field.Star(-0.75, seen: 1);
        }

        Assert.Equal(early.Resolve().Sources[0].Source.SourceId, field.Resolve().Sources[0].Source.SourceId);
    }

    [Fact]
    public void A_heap_of_clusters_on_one_spot_get_distinct_identifiers_in_one_cell()
    {
        var field = new Field();
        for (int star = 0; star < 20_000; star++)
        {
            field.Star(0, seen: 1);
        }

        var resolution = field.Resolve();
        Assert.Equal(20_000, resolution.Sources.Select(solved => solved.Source.SourceId).Distinct().Count());
        Assert.Single(resolution.Sources.Select(solved => solved.Source.SourceId >> 35).Distinct());
        Assert.All(resolution.Matches, match => Assert.Equal(255, match.Ambiguous));
    }

    [Fact]
    public void A_candidates_identifier_is_not_given_to_a_new_source()
    {
        long wanted = IdAt(120, -30, generation: 1);
        Assert.NotEqual(wanted, new Field().Star(0).Source(wanted, 3).Resolve().Sources[0].Source.SourceId);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(64)]
    [InlineData(191)]
    public void The_generation_is_read_from_the_identifier_when_its_column_is_lost(int generation)
    {
        var moved = new Field().At(70, 0, id: IdAt(120, -30, generation));
        Assert.Equal(generation, SourceIds.GenerationOf(moved));
        Assert.Equal(200, SourceIds.GenerationOf(moved with { Generation = 200 }));
        Assert.Equal(0, SourceIds.GenerationOf(moved with { Ra = 121 }));
    }

    [Fact]
    public void Foreign_identifiers_leave_generations_to_use()
    {
        Assert.Equal(0, SourceIds.GenerationOf(new(4472832130942575872, 269.4485, 4.7394)));
        var random = new Random(1);
        long cell = Healpix.CellOf(120, -30, 12);
        Assert.InRange(
            Enumerable.Range(0, 5000).Max(_ => SourceIds.GenerationOf(new((cell << 35) | random.NextInt64(1L << 35), 120, -30))),
            0,
            191);
        Assert.Equal(0, Enumerable.Range(0, 5000)
            .Max(_ => SourceIds.GenerationOf(new(random.NextInt64(long.MinValue, long.MaxValue), 120, -30))));
    }

    private static long IdAt(double ra, double dec, int generation) =>
        new Field(ra, dec).Star(0).Resolve(generation).Sources[0].Source.SourceId;
}
