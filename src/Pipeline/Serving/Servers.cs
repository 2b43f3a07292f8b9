namespace Gaia.Xm.Pipeline;

/// <summary>A worker's servers. Only a worker that has an address makes these, so no other command loads ASP.NET.</summary>
public sealed class Servers : IDisposable
{
    private readonly Stack<IDisposable> parts = [];

    /// <summary>The two addresses are HOST:PORT or null, and may be the same.</summary>
    public Servers(string? metricsAddress, WorkerMetrics? metrics, string? queryAddress, string folder, Job job, WorkLog log)
    {
        job = job with { Warn = text => log.Warning("request_failed", ("cause", text)) };
        var offers = new List<(string Option, string Address, IPages Pages)>();
        if (metricsAddress is not null)
        {
            offers.Add(("--metrics", metricsAddress, new MonitoringPages(metrics!)));
        }

        if (queryAddress is not null)
        {
            var queries = new QueryPages(folder, job);
            parts.Push(queries);
            offers.Add(("--serve", queryAddress, queries));
        }

        try
        {
            foreach (var shared in offers.GroupBy(offer => offer.Address))
            {
                IPages[] pages = [.. shared.Select(offer => offer.Pages)];
                var server = new WebServer(shared.First().Option, shared.Key, job.Warn, pages);
                parts.Push(server);
                Array.ForEach(pages, some => log.Info("serving", ("url", $"http://{server.Address}{some.Paths[0]}")));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        while (parts.TryPop(out var part))
        {
            part.Dispose();
        }
    }
}
