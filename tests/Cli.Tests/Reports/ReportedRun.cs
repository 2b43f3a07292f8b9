using System.Text.Json.Nodes;

namespace Gaia.Xm.Cli.Tests.Reports;

/// <summary>A simulated sky, cross-matched once for all the tests that read its report.</summary>
public abstract class ReportedRun : IDisposable
{
    private readonly Scratch scratch = new();

    protected ReportedRun(string sky, int detections, params string[] more)
    {
        Xm.Do("simulate", "--out", this["sky"], "--sky", sky, "--detections", $"{detections}");
        Xm.Do(["run", Detections, "--catalogue", this["sky/catalogue.csv"], "--out", this["out"],
            "--work", this["work"], "--with-detections", .. more]);
        (Tables, Catalogue, Validation) =
            (SmallRun.In(this["out"]), Xm.Rows(this["sky/catalogue.csv"]), ValidationIn(this["out"]));
    }

    public string Detections => this["sky/detections.csv"];

    public JsonNode Validation { get; }

    public List<Dictionary<string, string>> Catalogue { get; }

    internal SmallRun Tables { get; }

    public string this[string name] => scratch[name];

    public static JsonNode ValidationIn(string folder) =>
        JsonNode.Parse(File.ReadAllText($"{folder}/summary.json"))["validation"];

    public void Dispose()
    {
        scratch.Dispose();
        GC.SuppressFinalize(this);
    }
}

/// <summary>Stars far apart, whose catalogue has planted faults.</summary>
public sealed class FlawedRun() : ReportedRun("flawed", 12_000, "--regions", "none");

/// <summary>Those, and movers, pairs, variables, a crowd and spurious detections.</summary>
public sealed class MixedRun() : ReportedRun("demo", 20_000);

[CollectionDefinition(Name)]
public sealed class ReportedRuns : ICollectionFixture<FlawedRun>, ICollectionFixture<MixedRun>
{
    public const string Name = "Reported runs";
}
