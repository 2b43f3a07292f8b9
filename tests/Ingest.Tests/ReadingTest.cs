namespace Gaia.Xm.Ingest.Tests;

/// <summary>Reads whole files, and keeps the warnings. A column is given as on the command line: NAME=HEADER.</summary>
public abstract class ReadingTest : IDisposable
{
    private protected Scratch Scratch { get; } = new();

    protected List<string> Warnings { get; } = [];

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Dictionary<string, string> Columns(params string[] pairs) =>
        pairs.Select(pair => pair.Split('=')).ToDictionary(parts => parts[0], parts => parts[1]);

    protected static void AssertRefused(Func<object> read, params string[] parts)
    {
        string message = Assert.Throws<InputException>(read).Message;
        Assert.All(parts, part => Assert.Contains(part, message, StringComparison.Ordinal));
    }

    protected string Table(string text) => Scratch.Write("table.csv", text);

    protected List<Detection> Detections(string path, params string[] columns)
    {
        var files = new DetectionFiles([path]);
        var rows = Gather(files.Read(new("", Columns(columns)), threads: 2, Warnings.Add, _ => { }));
        return [.. rows.Select(row => row with { Survey = default })];
    }

    private protected static string ProfileOf(string path, params string[] columns)
    {
        var files = new DetectionFiles([path]);
        Gather(files.Read(new("", Columns(columns)), threads: 1, _ => { }, _ => { }));
        return Assert.Single(files.Profiles);
    }

    protected List<Source> Sources(string path, params string[] columns) =>
        Gather(new CatalogueFiles(path, Columns(columns)).Read(threads: 2, Warnings.Add, _ => { }));

    private protected static List<T> Gather<T>(IEnumerable<PooledList<T>> batches)
        where T : unmanaged
    {
        var rows = new List<T>();
        foreach (var batch in batches)
        {
            rows.AddRange(batch.Span);
            batch.Dispose();
        }

        return rows;
    }
}
