using Microsoft.AspNetCore.Http;
using Prometheus;

namespace Gaia.Xm.Pipeline;

/// <summary>A worker's metrics and health checks.</summary>
internal sealed class MonitoringPages(WorkerMetrics metrics) : IPages
{
    private readonly MetricServerMiddleware exporter = new(_ => Task.CompletedTask, new() { Registry = metrics.Registry });

    public string[] Paths => ["/metrics", "/healthz", "/readyz"];

    public Task? Serve(HttpContext context) => context.Request.Path.Value switch
    {
        "/metrics" => exporter.Invoke(context),
        "/healthz" => WebServer.Send(context, StatusCodes.Status200OK, "alive"),
        "/readyz" when metrics.IsReady => WebServer.Send(context, StatusCodes.Status200OK, "ready"),
        "/readyz" => WebServer.Send(context, StatusCodes.Status503ServiceUnavailable, "starting, or the broker is out of reach"),
        _ => null,
    };
}
