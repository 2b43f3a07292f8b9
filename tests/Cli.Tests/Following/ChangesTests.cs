using Gaia.Xm.Cli.Tests.Service;
using Gaia.Xm.Streams;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests;

public sealed class ChangesTests : IDisposable
{
    private const string Header = "transit_id,time,ra,dec,mag\n";

    private readonly Scratch scratch = new();

    private string Work => scratch["work"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_result_of_format_1_gives_its_sources_as_the_start_of_all_later_changes()
    {
        System.IO.Compression.ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), Work);
        string released = Do("changes", Work).Output;
        new ChangeFold().Apply(released).AssertIs(Sources());
        Assert.Equal(ChangeFold.Lines(released)[1..], ChangeFold.Lines(Do("changes", Work, "--since", "1").Output));

        Feed("7,700,10,20,18");

        string later = Do("changes", Work).Output;
        Assert.StartsWith(released, later);
        new ChangeFold().Apply(later).AssertIs(Sources());
    }

    [Fact]
    public void Each_cycle_counts_from_1_and_a_kept_run_has_changes()
    {
        Do("run", scratch.Write("a.csv", Header + "1,700,10,20,18\n2,700,11,20,18\n"), "--work", Work,
            "--out", scratch["run"], "--no-report");
        Do("replay", Work, "--cycle", "second", "--catalogue", scratch["run/sources.csv"]);
        Assert.Equal("", Do("changes", Work).Output);
        Do("work", Work, "--until-idle");

        new ChangeFold().Apply(Do("changes", Work, "--cycle", "initial").Output)
            .AssertIs(File.ReadAllText(scratch["run/sources.csv"]));
        new ChangeFold().Apply(Do("changes", Work).Output).AssertIs(Sources());
        Assert.Equal("", Do("changes", Work, "--since", "99").Output);
        Assert.Contains("--since", Try("changes", Work, "--since", "-1").Errors);
        Assert.Contains("no cycle 'third'", Try("changes", Work, "--cycle", "third").Errors);
    }

    [FactNeeding("bash")]
    public void A_follower_sees_each_round_and_ends_quietly_on_SIGTERM_or_a_closed_pipe()
    {
        Do("init", Work);
        using var follower = Running.GaiaXm("changes", Work, "--follow");
        using var piped =
            new Running("bash", ["-c", "set -o pipefail; \"$0\" changes \"$1\" --follow | head -n 1", Running.GaiaXmPath, Work]);
        Feed("1,700,10,20,18");
        follower.AwaitLine("created");
        Assert.Equal((0, Do("changes", Work).Output), (piped.Exit(), piped.Log + "\n"));

        Feed("2,701,10,20,18");
        follower.AwaitLine("updated");
        follower.Terminate();
        Assert.Equal(Do("changes", Work).Output, follower.Log + "\n");
    }

    [FactNeeding("kcat", "python:avro")]
    public void On_Kafka_another_consumer_reads_the_same_changes_with_the_schema_alone()
    {
        using var cluster = new MockCluster();
        Do("init", Work, "--kafka", cluster.Address, "--name", "sky", "--partitions", "4");
        Do("ingest", Work, scratch.Write("a.csv", Header + "5,700,10,20,18\n6,700,11,20,\n7,900,11,20,\n"));
        using var worker = Running.GaiaXm("work", Work);
        worker.AwaitLine("segment_finished");
        Do("ingest", Work, scratch.Write("b.csv", Header + "1,600,10.00002,20,18\n8,950,11,20,\n"));
        worker.AwaitLine("segment_finished", times: 2);
        worker.Await(() => ChangeFold.Lines(
            Shell.Run("kcat", "-C", "-e", "-b", cluster.Address, "-t", "sky.changes", "-f", "%k\n").Output).Length == 5);
        string changes = Do("changes", Work).Output;
        Assert.Contains("retired", changes);

        Shell.Python(
            """
            import avro.io, avro.schema, io, json, numpy, subprocess, sys
            reader = avro.io.DatumReader(avro.schema.parse(open(sys.argv[1]).read()))
            topic = io.BytesIO(subprocess.check_output(["kcat", "-Ce", "-b", sys.argv[2], "-t", "sky.changes", "-f", "%k\n%s"]))
            expected = {change["sequence"]: change for change in map(json.loads, sys.argv[3].splitlines())}
            while key := topic.readline().decode().strip():
                found = reader.read(avro.io.BinaryDecoder(topic))
                wanted = expected.pop(found["sequence"]) | {"cycle": "initial"}
                assert key == wanted["source_id"] and wanted.keys() <= found.keys(), found
                for name, value in found.items():
                    assert value == wanted.get(name) or value == float(numpy.float32(wanted[name])), (name, found, wanted)
            assert not expected, expected
            """,
            Repository.PathOf("schemas/changes.avsc"), cluster.Address, changes);
    }

    private void Feed(string row)
    {
        Do("ingest", Work, scratch.Write("day.csv", $"{Header}{row}\n"));
        Do("work", Work, "--until-idle");
    }

    private string Sources()
    {
        Do("export", Work, "--out", scratch["out"], "--no-report");
        return File.ReadAllText(scratch["out/sources.csv"]);
    }
}
