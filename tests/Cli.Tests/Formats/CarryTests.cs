namespace Gaia.Xm.Cli.Tests;

public sealed class CarryTests : IDisposable
{
    private const string Header = "transit_id,mjd,ra,dec,mag,flux,note\n";

    private readonly Scratch scratch = new();

    /// <summary>Astropy writes each input and reads each output.</summary>
    [FactNeeding("python:astropy")]
    public void Values_types_and_units_come_through_from_any_format_to_any()
    {
        const string Table = """
            import sys, numpy as np
            from astropy.table import Table, MaskedColumn as M
            gap = [0, 1, 0, 0]
            given = Table({'transit_id': [1, 2, 3, 4], 'mjd': [59000., 59100, 59200, 59300], 'ra': [10., 10, 10, 999], 'dec': [20.] * 4,
                'small': M([-3, 0, 7, 32767], dtype='i2', mask=gap), 'medium': M([1, 0, -2**31 + 1, 5], dtype='i4', mask=gap, unit='s'),
                'big': np.array([2**62 + 1, -5, 0, 1], 'i8'), 'single': M([0.1, 0, 1e-30, 3], dtype='f4', mask=gap, unit='mJy'),
                'double': M([1 / 3, 2, -1e-300, np.inf], unit='mas / yr', description='a <b> & c'), 'flag': [True, False, True, False],
                'code': ['007', '1', '2', '3'], 'note': ['a, "b"', '<i>&amp;</i>', '# x', 'null']})

            """;
        string[] formats = ["ecsv", "fits", "votable"];
        Shell.Python(Table + "for f in sys.argv[2:]: given.write(sys.argv[1] + f, format=f.replace('ecsv', 'ascii.ecsv'))",
            [scratch["in."], .. formats]);
        foreach (var (from, to) in formats.Zip([.. formats[1..], formats[0]]))
        {
            Xm.Do("run", scratch[$"in.{from}"], "--carry", "all", "--out", scratch[to], "--format", to, "--no-report");
        }

        Shell.Python(
            Table + """
            import glob
            for folder in sys.argv[1:]:
                matches, rejected = (Table.read(glob.glob(f'{folder}/{name}.*')[0]) for name in ('matches', 'rejected'))
                for name in ['mjd'] + given.colnames[4:]:
                    want, got = given[name], matches[name]
                    assert got.tolist() + rejected[name].tolist() == want.tolist(), (folder, name, got)
                    assert got.unit == want.unit, (folder, name, got.unit)
                    assert got.dtype.str[1:] == want.dtype.str[1:] or want.dtype.kind == 'U', (folder, name, got.dtype)
            """,
            [.. formats.Select(format => scratch[format])]);
    }

    [Theory]
    [InlineData("parquet", "matches.parquet")]
    [InlineData("hats", "matches/dataset/*/*/*.parquet")]
    public void DuckDB_gets_back_what_it_wrote(string format, string table)
    {
        const string Columns = "small, medium, big, single, flag, code, note";
        DuckDb.Query(
            $"""
            COPY (FROM (VALUES
                (1, 59000.5, 10, 20, -3::SMALLINT, 70000, 4611686018427387905, 0.1::FLOAT, true, '007', '=é, "x"'),
                (2, 59100.5, 10, 20, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
                (3, 59200.5, 10, 20, 1, -1, 0, 1e20::FLOAT, false, '1', 'NaN')) t(transit_id, mjd, ra, dec, {Columns}))
            TO '{scratch["in.parquet"]}'
            """);

        Xm.Do("run", scratch["in.parquet"], "--carry", Columns, "--out", scratch["out"], "--format", format, "--no-report");

        Assert.Equal(Read("in.parquet"), Read($"out/{table}"));

        List<object[]> Read(string path) => DuckDb.Query($"SELECT {Columns} FROM '{scratch[path]}' ORDER BY transit_id");
    }

    [Fact]
    public void Text_in_a_CSV_keeps_its_spelling_and_is_never_a_formula()
    {
        string seen = scratch.Write(
            "seen.csv", "transit_id,mjd,ra,dec,=x,source_id,Mag\n1,59000,10,20,=1+A1,0.050,99.99\n2,59100,10,20,é,-1e-5,NaN\n");

        Xm.Do("run", seen, "--carry", "=x,source_id", "--carry", "mag", "--out", scratch["out"], "--no-report");

        Assert.Equal(
            ["'=1+A1 0.050 99.99", "é -1e-5 "],
            SmallRun.In(scratch["out"]).Matches.Select(row => $"{row["'=x"]} {row["input_source_id"]} {row["input_mag"]}"));
    }

    [Fact]
    public void Any_order_of_files_and_days_gives_the_same_bytes()
    {
        string[] files =
        [
            scratch.Write("a.csv", Header + "1,59000,10,20,18,5,short\n2,59000,200,-20,18,6,\n"),
            scratch.Write("b.csv", "note,other,transit_id,mjd,ra,dec\nmuch longer,true,3,59100,10,20\n,,4,59100,,\n"),
            scratch.Write("c.csv", Header + "5,59200,10,20,18,7.5,x\n1,59000,10,20,18,5,short\n"),
        ];

        byte[][] whole = Result("whole", [files]);

        Assert.Equal(whole, Result("turned", [[.. files.Reverse()]]));
        Assert.Equal(whole, Result("days", [[files[2]], [files[1]], [files[0]]]));
    }

    [Fact]
    public void The_values_are_those_of_the_row_that_stands()
    {
        string work = scratch["work"];
        Xm.Do("init", work);
        Ingest(
            "1,59000,10,20,18,1,old\n2,59100,10,20,18,2,old\n3,59200,10,20,18,3,old\n4,59300,10,20,18,4,old\n5,59400,10,20,18,5,old\n", "--carry", "note");
        Ingest("1,59000,10,20,18,1,new\n2,59100,200,-20,18,2,moved\n3,59200,10,20,18,3,\n", "--carry", "note");
        Ingest("4,59300,10,20,17,4,unasked\n");
        Ingest("5,,10,20,18,5,timeless\n6,59500,10,20,18,6,last\n7,59600,10,20,18,6,last\n", "--carry", "note");
        Xm.Do("replay", work, "--cycle", "early", "--through", "1");
        Xm.Do("work", work, "--until-idle");

        Assert.Equal(["new", "moved", "", "", "old", "last", "last"], Notes("initial"));
        Assert.Equal(["old", "old", "old", "old", "old"], Notes("early"));

        void Ingest(string rows, params string[] more) =>
            Xm.Do(["ingest", work, scratch.Write("day.csv", Header + rows), .. more]);

        IEnumerable<string> Notes(string cycle)
        {
            Xm.Do("export", work, "--cycle", cycle, "--out", scratch["out"], "--no-report");
            return SmallRun.In(scratch["out"]).Matches.OrderBy(row => row["transit_id"]).Select(row => row["note"]);
        }
    }

    [Fact]
    public void Each_point_of_a_nested_light_curve_has_its_own_value()
    {
        var run = SmallRun.Of(
            "mjd,ra,dec,mag,flux,apertures,star\n\"[59000, 59100]\",10,20,[18 18],\"[1.5, 2.5]\",[1 2 3],A",
            null, "--carry", "all");

        Assert.Equal(
            ["1.5 [1 2 3] A", "2.5 [1 2 3] A"], run.Matches.Select(row => $"{row["flux"]} {row["apertures"]} {row["star"]}"));
    }

    [Theory]
    [InlineData(Header + "1,59000,10,20,18,5,a\n", "flux,nose", "has no column nose")]
    [InlineData(Header + "1,59000,10,20,18,5,a\n", "flux,,note", "commas between")]
    [InlineData(Header + "1,59000,10,20,18,5,a\n1,59000,10,20,18,5,b\n", "note", "Two different rows have transit_id 1 ")]
    [InlineData("transit_id,mjd,ra,dec,size [mas]\n1,59000,10,20,5\n", "size", "'mas', and in another file it was 'arcsec'")]
    [InlineData(Header + "1,59000,10,20,18,5,LONG\n", "all", "One of note has 70000")]
    public void What_cannot_be_carried_is_refused_with_the_cause(string table, string carry, string cause)
    {
        string other = scratch.Write("other.csv", "transit_id,mjd,ra,dec,size [arcsec]\n9,59000,30,20,5\n");
        string seen = scratch.Write("seen.csv", table.Replace("LONG", new string('x', 70_000), StringComparison.Ordinal));

        var outcome = Xm.Try("run", other, seen, "--carry", carry, "--out", scratch["out"]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(cause, outcome.Errors, StringComparison.Ordinal);
    }

    public void Dispose() => scratch.Dispose();

    private byte[][] Result(string name, string[][] segments)
    {
        Xm.Do("init", scratch[name]);
        foreach (string[] files in segments)
        {
            Xm.Do(["ingest", scratch[name], .. files, "--carry", "all"]);
        }

        Xm.Do("work", scratch[name], "--until-idle");
        Xm.Do("export", scratch[name], "--out", scratch[$"{name}-out"], "--format", "fits", "--no-report");
        return [.. Directory.GetFiles(scratch[$"{name}-out"]).Order().Select(File.ReadAllBytes)];
    }
}
