using System.Globalization;
using System.Text.Json;

namespace Gaia.Xm.Cli.Tests.Service;

/// <summary>A simulated mission cut into segments, in the middle of scans, with the result of one run over all of it.</summary>
public sealed class Mission : IDisposable
{
    private const int SegmentCount = 6;

    private static readonly string[] Tables = ["matches.csv", "rejected.csv", "sources.csv", "lineage.csv"];
    private static readonly HttpClient Web = new(new SocketsHttpHandler { UseProxy = false });

    private readonly Scratch scratch = new();

    public Mission()
    {
        Do("simulate", "--out", scratch["sky"], "--sky", "demo", "--detections", "12000", "--seed", "3");
        Do("run", Detections, "--catalogue", Catalogue, "--out", scratch["expected"], "--no-report");
        string[] lines = File.ReadAllLines(Detections);
        int time = Array.IndexOf(lines[0].Split(','), "time");
        Rows = lines.Length - 1;
        Segments = [.. lines[1..].OrderBy(line => double.Parse(line.Split(',')[time], CultureInfo.InvariantCulture))
            .Chunk((Rows / SegmentCount) + 1)
            .Select((rows, i) => scratch.Write($"segment-{i}.csv", string.Join('\n', [lines[0], .. rows, ""])))];
    }

    public string Detections => scratch["sky/detections.csv"];

    public string Catalogue => scratch["sky/catalogue.csv"];

    public int Rows { get; }

    public string[] Segments { get; }

    /// <summary>Runs a command that must succeed, in this process, and gives what it printed.</summary>
    public static string Do(params string[] arguments)
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        Assert.True(App.Run(arguments, new Terminal(output, errors, interactive: false)) == 0, $"{arguments[0]}: {errors}");
        return output.ToString();
    }

    public static JsonElement Status(string work) => JsonElement.Parse(Do("status", work, "--json"));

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
        Assert.All(Tables, table => Assert.Equal(File.ReadAllText(scratch[$"expected/{table}"]), File.ReadAllText(result[$"out/{table}"])));
        Assert.Equal(Rows + 2, Tables[..2].Sum(table => File.ReadLines(result[$"out/{table}"]).Count()));
    }

    public void Dispose() => scratch.Dispose();
}
