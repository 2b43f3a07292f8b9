using System.Globalization;
using System.Text.Json;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests.Service;

/// <summary>A simulated mission cut into segments, in the middle of scans, with the result of one run over all of it.</summary>
public sealed class Mission : IDisposable
{
    private const int SegmentCount = 6;

    private static readonly HttpClient Web = new(new SocketsHttpHandler { UseProxy = false });

    private readonly Scratch scratch = new();

    public Mission()
    {
        Do("simulate", "--out", scratch["sky"], "--sky", "demo", "--detections", "12000", "--seed", "3");
        Do("run", Detections, "--catalogue", Catalogue, "--out", scratch["expected"], "--no-report");
        string[] lines = File.ReadAllLines(Detections);
        int time = Array.IndexOf(lines[0].Split(','), "time");
        RowCount = lines.Length - 1;
        Segments = [.. lines[1..].OrderBy(line => double.Parse(line.Split(',')[time], CultureInfo.InvariantCulture))
            .Chunk((RowCount / SegmentCount) + 1)
            .Select((rows, i) => scratch.Write($"segment-{i}.csv", string.Join('\n', [lines[0], .. rows, ""])))];
    }

    public string Detections => scratch["sky/detections.csv"];

    public string Catalogue => scratch["sky/catalogue.csv"];

    public int RowCount { get; }

    public string[] Segments { get; }

    public static JsonElement Status(string work) => JsonElement.Parse(Do("status", work, "--json").Output);

    public static bool IsIdle(string work) => Status(work).GetProperty("idle").GetBoolean();

    /// <summary>Status 0 if nothing listens.</summary>
    public static (int Status, string Body) Get(string url)
    {
        try
        {
            using var response = Web.Send(new HttpRequestMessage(HttpMethod.Get, url));
            return ((int)response.StatusCode, new StreamReader(response.Content.ReadAsStream()).ReadToEnd());
        }
        catch (HttpRequestException)
        {
            return (0, "");
        }
    }

    public void AssertExportsTheSameBytes(string work)
    {
        using var result = new Scratch();
        Do("export", work, "--out", result["out"], "--no-report");
        Assert.Equal(Files(scratch["expected"]), Files(result["out"]));
        Assert.Equal(RowCount, Rows(result["out/matches.csv"]).Count + Rows(result["out/rejected.csv"]).Count);
    }

    public void Dispose() => scratch.Dispose();
}
