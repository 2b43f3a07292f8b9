using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Gaia.Xm.Core;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Gaia.Xm.Pipeline;

/// <summary>Some of what a server offers.</summary>
internal interface IPages
{
    string[] Paths { get; }

    /// <summary>Null if the path is none of these.</summary>
    Task? Serve(HttpContext context);
}

/// <summary>
/// Kestrel, read-only, on one address. It has no host around it, which would take our signals and read its own settings.
/// </summary>
internal sealed class WebServer : IHttpApplication<HttpContext>, IDisposable
{
    private const int MostConnections = 512, SpareThreads = 8;

    private readonly KestrelServer kestrel;
    private readonly IPages[] pages;
    private readonly Action<string> warn;

    /// <param name="option">The one that gave the address, for messages.</param>
    public WebServer(string option, string hostPort, Action<string> warn, params IPages[] pages)
    {
        (this.pages, this.warn) = (pages, warn);
        var options = new KestrelServerOptions { AddServerHeader = false };
        (options.Limits.MaxConcurrentConnections, options.Limits.RequestHeadersTimeout) =
            (MostConnections, TimeSpan.FromSeconds(10));
        (options.Limits.MaxRequestBodySize, options.Limits.KeepAliveTimeout) = (0, TimeSpan.FromSeconds(30));
        ListenOptions? listener = null;
        kestrel = new(
            Options.Create(options),
            new SocketTransportFactory(Options.Create(new SocketTransportOptions()), NullLoggerFactory.Instance),
            NullLoggerFactory.Instance);
        try
        {
            options.Listen(Parse(option, hostPort), made => (listener = made).Protocols = HttpProtocols.Http1);
            kestrel.StartAsync(this, CancellationToken.None).GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is SocketException or IOException)
        {
            kestrel.Dispose();
            throw new EngineException(
                $"Cannot serve on {hostPort}: {error.GetBaseException().Message}. Give {option} a free port of this host.");
        }

        Address = listener!.EndPoint;

        // Up to its minimum the pool starts a thread at once. The stages stay within the old one, so no request waits for them.
        ThreadPool.GetMinThreads(out int workers, out int ports);
        ThreadPool.SetMinThreads(workers + SpareThreads, ports);
    }

    /// <summary>With the port that the system chose, if 0 was asked for.</summary>
    public EndPoint Address { get; }

    public static Task Send(HttpContext context, int status, string text) =>
        Send(context, status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(text + "\n"));

    public static Task Send(HttpContext context, int status, string mediaType, byte[] body)
    {
        var response = context.Response;
        (response.StatusCode, response.ContentType, response.ContentLength) = (status, mediaType, body.Length);
        response.Headers.XContentTypeOptions = "nosniff";
        return response.Body.WriteAsync(body, 0, body.Length, context.RequestAborted);
    }

    public HttpContext CreateContext(IFeatureCollection contextFeatures) => new DefaultHttpContext(contextFeatures);

    public Task ProcessRequestAsync(HttpContext context)
    {
        if (context.Request.Method is not ("GET" or "HEAD"))
        {
            context.Response.Headers.Allow = "GET, HEAD";
            return Send(context, StatusCodes.Status405MethodNotAllowed, "This server is read-only: use GET.");
        }

        return pages.Select(some => some.Serve(context)).FirstOrDefault(reply => reply is not null) ?? Send(
            context, StatusCodes.Status404NotFound,
            $"This worker serves {string.Join(", ", pages.SelectMany(some => some.Paths))}.");
    }

    public void DisposeContext(HttpContext context, Exception? exception)
    {
        if (exception is not (null or OperationCanceledException))
        {
            warn($"A request failed: {exception}");
        }
    }

    /// <summary>Answers that are on their way have a moment to finish.</summary>
    public void Dispose()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        kestrel.StopAsync(patience.Token).GetAwaiter().GetResult();
        kestrel.Dispose();
    }

    private static IPEndPoint Parse(string option, string hostPort)
    {
        int colon = hostPort.LastIndexOf(':');
        if (colon < 1
            || !ushort.TryParse(hostPort.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port))
        {
            throw new InputException($"{option} expects HOST:PORT, such as 127.0.0.1:9464, not '{hostPort}'.");
        }

        string host = hostPort[..colon];
        var found = IPAddress.TryParse(host, out var address) ? [address] : Dns.GetHostAddresses(host);
        return new IPEndPoint(found.OrderBy(one => one.AddressFamily != AddressFamily.InterNetwork).First(), port);
    }
}
