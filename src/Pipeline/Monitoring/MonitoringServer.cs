using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Gaia.Xm.Core;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Serves /metrics, /healthz and /readyz. Kestrel would need the ASP.NET runtime, and HttpListener refuses a request whose Host
/// header is not the name it was bound to, as a scraper's seldom is.
/// </summary>
internal sealed class MonitoringServer : IDisposable
{
    private const int MaxConnections = 64, MaxRequestBytes = 16 << 10, SilenceMs = 10_000;

    private readonly TcpListener listener;
    private volatile bool stopped;
    private int connections;

    public MonitoringServer(string hostPort)
    {
        try
        {
            listener = new TcpListener(Parse(hostPort));
            listener.Start();
        }
        catch (SocketException error)
        {
            throw new EngineException(
                $"Cannot serve metrics on {hostPort}: {error.Message}. Give --metrics a free port of this host.");
        }

        StartThread(Accept);
    }

    public WorkerMetrics Metrics { get; } = new();

    /// <summary>With the port that the system chose, if 0 was asked for.</summary>
    public EndPoint Address => listener.LocalEndpoint;

    public void Dispose()
    {
        stopped = true;
        listener.Dispose();
    }

    /// <summary>Not the thread pool, which a stage keeps busy: a health check must not wait for it.</summary>
    private static void StartThread(ThreadStart work) => new Thread(work) { IsBackground = true, Name = "Monitoring" }.Start();

    private static IPEndPoint Parse(string hostPort)
    {
        int colon = hostPort.LastIndexOf(':');
        if (colon < 1
            || !ushort.TryParse(hostPort.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port))
        {
            throw new InputException($"--metrics expects HOST:PORT, such as 127.0.0.1:9464, not '{hostPort}'.");
        }

        string host = hostPort[..colon];
        var found = IPAddress.TryParse(host, out var address) ? [address] : Dns.GetHostAddresses(host);
        return new IPEndPoint(found.OrderBy(one => one.AddressFamily != AddressFamily.InterNetwork).First(), port);
    }

    /// <summary>The words of the request line, once the headers have ended.</summary>
    private static string[] ReadRequest(Socket client)
    {
        var bytes = new byte[MaxRequestBytes];
        int length = 0;
        while (bytes.AsSpan(0, length).IndexOf("\r\n\r\n"u8) < 0 && length < bytes.Length
            && client.Receive(bytes.AsSpan(length)) is > 0 and var count)
        {
            length += count;
        }

        return Encoding.ASCII.GetString(bytes, 0, length).Split("\r\n")[0].Split(' ');
    }

    private void Accept()
    {
        while (!stopped)
        {
            try
            {
                var client = listener.AcceptSocket();
                if (Interlocked.Increment(ref connections) <= MaxConnections)
                {
                    StartThread(() => Serve(client));
                }
                else
                {
                    Close(client);
                }
            }
            catch (Exception error) when (error is SocketException or InvalidOperationException)
            {
                // Stopped, or out of file descriptors for a moment.
                Thread.Sleep(50);
            }
        }
    }

    private void Serve(Socket client)
    {
        try
        {
            client.ReceiveTimeout = client.SendTimeout = SilenceMs;
            string[] request = ReadRequest(client);
            var (status, body) = request is ["GET" or "HEAD", var target, _]
                ? Answer(target.Split('?')[0])
                : ("400 Bad Request", []);
            client.Send(Encoding.ASCII.GetBytes(
                $"HTTP/1.1 {status}\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\n"
                + $"Content-Length: {body.Length}\r\nConnection: close\r\n\r\n"));
            client.Send(request[0] == "HEAD" ? [] : body);
        }
        catch (SocketException)
        {
            // The client has gone, or fell silent.
        }
        finally
        {
            Close(client);
        }
    }

    private (string Status, byte[] Body) Answer(string path) => path switch
    {
        "/metrics" => ("200 OK", Metrics.Export()),
        "/healthz" => ("200 OK", [.. "alive\n"u8]),
        "/readyz" when Metrics.IsReady => ("200 OK", [.. "ready\n"u8]),
        "/readyz" => ("503 Service Unavailable", [.. "starting, or the broker is out of reach\n"u8]),
        _ => ("404 Not Found", [.. "This worker serves /metrics, /healthz and /readyz.\n"u8]),
    };

    private void Close(Socket client)
    {
        client.Dispose();
        Interlocked.Decrement(ref connections);
    }
}
