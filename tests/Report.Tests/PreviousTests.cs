using Gaia.Xm.Tables;

namespace Gaia.Xm.Report.Tests;

public sealed class PreviousTests : IDisposable
{
    private const string SourcesHeader = "source_id,ra,dec,ref_epoch,pmra,pmdec,phot_g_mean_mag\n";

    private readonly Scratch scratch = new();

    [Fact]
    public void Each_earlier_source_is_traced_by_its_transits_and_its_place()
    {
        // Now: 1 has transits 1 to 10; 2 has 11 to 20; 3 has 21 to 30; 9, far off, has 31 to 40.
        var result = new Result().Group(10, 0).Source(1, 0).Source(2, 1.8).Source(3, 36).Source(9, 360);
        WriteEarlier(
            ["1,10,0,2016,,,17.5", "2,10.0005,0,2016,,,18", "3,10.01,0,2016,,,", "4,50,0,2016,,,18", "5,60,0,2016,,,18"],
            (1, [1, 2, 3, 4]), (2, [5, 6, 7, 11]), (3, [99]), (4, [31, 32]));
        using var validation = Validate(result);

        var summary = validation.Summary()["transit_evolution"];
        string[] keys =
        [
            "earlier_sources", "superseded_whole", "same_identifier", "keep_all", "keep_all_and_gain", "keep_under_half",
            "keep_none",
        ];
        Assert.Equal([4, 1, 3, 1, 1, 2, 1], keys.Select(key => (long)summary[key]));
        Assert.Equal(
            [(17, 100), (18, 25)],
            summary["percent_kept_by_magnitude"].AsArray().Select(bin => ((int)bin["magnitude_from"], (int)bin["median"])));

        var rows = Neighbourhood(validation);
        Assert.Equal(
            ["1>1:4", "1>2:0", "2>1:3", "2>2:1", "3>3:0", "4>9:2", "5>:0"],
            rows.Select(row => $"{row[0]}>{row[1]}:{row[5]}").Order());
        var neighbour = rows.Single(row => row is ["1", "2", ..]);
        Assert.Equal((1800, 0.5, "false"), (double.Parse(neighbour[2]), double.Parse(neighbour[3]), neighbour[4]));
    }

    [Fact]
    public void Table_3_counts_each_range_apart_and_an_identifier_persists_wherever_its_source_now_lies()
    {
        var result = new Result().Group(10, 0).Source(1, 0).Source(3, 500).Source(5, 0);
        WriteEarlier(["1,10,0,2016,,,4.9", "2,10,0,2016,,,5", "3,10,0,2016,,,7.9", "4,10,0,2016,,,17", "5,10,0,2016,,,"]);
        using var validation = Validate(result);
        Assert.Equal(
            [",5,1,1", "5,8,2,1", "8,11,0,0", "11,14,0,0", "14,17,0,0", "17,,1,0", ",,5,3"],
            validation.Summary()["transit_evolution"]["persisting_by_magnitude"].AsArray()
                .Select(row => string.Join(',', row.AsObject().Select(cell => cell.Value))));
    }

    [Theory]
    [InlineData(0, 41.810315)]
    [InlineData(45, 90)]
    public void Neighbours_across_cell_edges_agree_with_brute_force(double ra, double dec)
    {
        var (random, plane, result) = (new Random(1), TangentPlane.At(ra, dec), new Result().Group(ra, dec));
        Source[] earlier = [.. Enumerable.Range(1, 200).Select(Draw)];
        Source[] present =
            [.. Enumerable.Range(1001, 200).Select(id => id % 3 == 0 ? Draw(id) with { PmRa = 3000, PmDec = -2000 } : Draw(id))];
        Array.ForEach(present, source => result.Source(source, transits: 1));
        WriteEarlier([.. earlier.Select(source => $"{source.SourceId},{source.Ra},{source.Dec},{source.RefEpoch},,,")]);
        using var validation = Validate(result);
        var expected =
            from old in earlier
            from now in present
            let then = new Track(now).MeanAt(MissionTime.FromJulianYear(old.RefEpoch))
            where then.ArcsecTo(Vector3D.FromRaDec(old.Ra, old.Dec)) <= 2
            select $"{old.SourceId}>{now.SourceId}";
        Assert.Equal(
            expected.Order(), Neighbourhood(validation).Where(row => row[1] != "").Select(row => $"{row[0]}>{row[1]}").Order());

        Source Draw(int id)
        {
            var place = plane.DirectionAt(40 * random.NextDouble() - 20, 40 * random.NextDouble() - 20).ToRaDec();
            return new(id, place.Ra, place.Dec, 2014 + 4 * random.NextDouble());
        }
    }

    [Theory]
    [InlineData(null, null, "is not a folder")]
    [InlineData(SourcesHeader, null, "has no matches table")]
    [InlineData(SourcesHeader + "1,10,95,2016,,,\n", "transit_id,source_id\n", "line 2, column dec")]
    [InlineData(SourcesHeader, "transit_id,source_id\n1,4.47283E+18\n", "line 2, column source_id")]
    [InlineData(SourcesHeader, "transit_id,reason\n1,cluster\n", "no column source_id")]
    public void A_bad_earlier_result_is_refused_with_its_fault_named(string? sources, string? matches, string expected)
    {
        foreach (var (name, text) in new[] { ("sources", sources), ("matches", matches) }.Where(table => table.Item2 is not null))
        {
            scratch.Write($"earlier/{name}.csv", text);
        }

        Assert.Contains(expected, Assert.Throws<InputException>(() => Validate(new())).Message);
    }

    public void Dispose() => scratch.Dispose();

    private void WriteEarlier(string[] sources, params (long SourceId, long[] Transits)[] matches)
    {
        scratch.Write("earlier/sources.csv", SourcesHeader + string.Join('\n', sources) + "\n");
        var rows = matches.SelectMany(source => source.Transits.Select(id => $"{id},{source.SourceId}\n"));
        scratch.Write("earlier/matches.csv", "transit_id,source_id\n" + string.Concat(rows));
    }

    private Validation Validate(Result result)
    {
        var validation = new Validation(new(), scratch["earlier"], scratch.Root, new());
        validation.Add(result.Solution);
        return validation;
    }

    private string[][] Neighbourhood(Validation validation)
    {
        validation.WriteNeighbourhood(scratch.Root, TableFormat.Csv);
        return [.. File.ReadLines(scratch["neighbourhood.csv"]).Skip(1).Select(line => line.Split(','))];
    }
}
