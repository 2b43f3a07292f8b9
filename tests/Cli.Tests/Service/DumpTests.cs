using System.IO.Compression;
using Avro.File;
using Avro.Generic;
using Confluent.Kafka;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests.Service;

public sealed class DumpTests(Mission mission) : IClassFixture<Mission>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Embedded_to_Kafka_and_back_gives_the_same_bytes_and_changes_and_work_goes_on_in_each()
    {
        using var cluster = new MockCluster();
        cluster.CreateTopics("sky");
        string laptop = scratch["laptop"], kafka = scratch["kafka"], back = scratch["back"];
        Do("init", laptop, "--catalogue", mission.Catalogue);
        Array.ForEach(mission.Segments[..2], segment => Solve(laptop, segment));

        Move(laptop, kafka, "--kafka", cluster.Address, "--name", "sky");
        Array.ForEach(mission.Segments[2..4], segment => Solve(kafka, segment));
        using var tool =
            new ConsumerBuilder<Ignore, Ignore>(new ConsumerConfig { BootstrapServers = cluster.Address, GroupId = "x" }).Build();
        Assert.Equal(
            Do("changes", kafka).Output.Count('\n'),
            Enumerable.Range(0, 4)
                .Sum(partition => tool.QueryWatermarkOffsets(new("sky.changes", partition), TimeSpan.FromMinutes(1)).High));

        Do("ingest", kafka, mission.Segments[4]);
        Move(kafka, back);
        Solve(back, mission.Segments[5]);
        mission.AssertExportsTheSameBytes(back);

        var again = Try("restore", scratch["again"], "--from", $"{laptop}.dump", "--kafka", cluster.Address, "--name", "sky");
        Assert.Equal((2, false), (again.ExitCode, Directory.Exists(scratch["again"])));
        Assert.Contains("already has a workspace named 'sky'", again.Errors);
    }

    [Fact]
    public void A_workspace_of_format_1_comes_back_whole()
    {
        Do("restore", scratch["back"], "--from", Format1Dump());
        Do("export", scratch["back"], "--out", scratch["out"]);
        Assert.Equal(File.ReadAllText(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.txt")),
            string.Concat(Files(scratch["out"])[..4]));
        Assert.Equal(Do("changes", scratch["old"]).Output, Do("changes", scratch["back"]).Output);
    }

    [Fact]
    public void Any_reader_of_Avro_finds_the_detections_in_a_dump()
    {
        Do("run", scratch.Write("two.csv", "transit_id,time,ra,dec,mag\n7,700,10,20,18\n8,700,11,20,18\n"), "--no-report",
            "--out", scratch["out"], "--work", scratch["work"]);
        Do("dump", scratch["work"], "--out", scratch["dump"]);

        var values = Directory.GetFiles(scratch["dump"], "*.avro").ToDictionary(path => Path.GetFileName(path), path =>
        {
            using var file = DataFileReader<GenericRecord>.OpenReader(path);
            return file.NextEntries.Select(record => (GenericRecord)record["value"]).ToList();
        });
        var columns = (GenericRecord)Assert.Single(values["detections.avro"])["values"];
        Assert.Equal([.. BitConverter.GetBytes(10.0), .. BitConverter.GetBytes(11.0)], (byte[])columns["ra"]);
        Assert.Equal(["segment-sealed", "ledger-saved"], values["control.avro"].Select(message => message["kind"]));
    }

    [Theory]
    [InlineData("solutions.avro", "cut", "solutions.avro is cut short")]
    [InlineData("control.avro", "flip", "control.avro is damaged")]
    [InlineData("history.avro", "delete", "history.avro is missing")]
    [InlineData("dump.json", "cut", "dump.json is damaged or cut short")]
    [InlineData("dump.json", "delete", "has no dump.json")]
    public void A_spoilt_dump_is_refused_with_the_cause_and_nothing_is_made(string name, string harm, string cause)
    {
        string path = Path.Combine(Format1Dump(), name);
        byte[] bytes = File.ReadAllBytes(path);
        File.Delete(path);
        if (harm != "delete")
        {
            File.WriteAllBytes(path, harm == "cut" ? bytes[..^20] : [.. bytes[..^20], (byte)~bytes[^20], .. bytes[^19..]]);
        }

        var refusal = Try("restore", scratch["back"], "--from", scratch["dump"]);
        Assert.Equal((2, false), (refusal.ExitCode, Directory.Exists(scratch["back"])));
        Assert.Contains(cause, refusal.Errors);
    }

    [Fact]
    public void What_a_killed_restore_left_is_no_workspace_and_is_cleared_but_nothing_else_is_overwritten()
    {
        string dump = Format1Dump(), back = scratch["back"];
        Do("restore", back, "--from", dump);
        Assert.Contains("not an empty folder", Try("restore", back, "--from", dump).Errors);
        Assert.Contains("not an empty folder", Try("dump", back, "--out", dump).Errors);

        File.Move($"{back}/workspace.json", $"{back}/workspace.json.unfinished");
        Assert.Contains("not a workspace", Try("status", back).Errors);
        Do("restore", back, "--from", dump);
        Assert.Equal(
            Do("status", scratch["old"], "--json").Output, Do("status", back, "--json").Output.Replace(back, scratch["old"]));
    }

    private static void Solve(string work, string segment)
    {
        Do("ingest", work, segment);
        Do("work", work, "--until-idle");
    }

    private static void Move(string from, string to, params string[] storage)
    {
        Do("dump", from, "--out", $"{from}.dump");
        Do(["restore", to, "--from", $"{from}.dump", .. storage]);
        Assert.Equal(Result(from), Result(to));

        static string[] Result(string work)
        {
            Do("export", work, "--out", $"{work}.out", "--no-report", "--solved-only");
            return [.. Files($"{work}.out"), Do("changes", work).Output];
        }
    }

    private string Format1Dump()
    {
        ZipFile.ExtractToDirectory(Repository.PathOf("tests/Cli.Tests/Fixtures/format-1.zip"), scratch["old"]);
        Do("dump", scratch["old"], "--out", scratch["dump"]);
        return scratch["dump"];
    }
}
