using Gaia.Xm.Core;
using Gaia.Xm.Streams;
using Gaia.Xm.Tables;
using Microsoft.AspNetCore.Http;

namespace Gaia.Xm.Pipeline;

/// <summary>/scs and /sources/ID. Questions take turns, so that they never have more than one core from the worker.</summary>
/// <param name="folder">The workspace, which is opened for reading at the first question.</param>
internal sealed class QueryPages(string folder, Job job) : IPages, IDisposable
{
    public const int MostRows = 50_000, MostWaiting = 64;

    private const string SourcesPath = "/sources/";

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private readonly SemaphoreSlim turn = new(1);
    private Workspace? workspace;
    private SourceLookup? lookup;
    private int waiting;

    public string[] Paths => ["/scs", "/sources/ID"];

    public Task? Serve(HttpContext context) => context.Request.Path.Value switch
    {
        "/scs" or "/scs/" => Respond(context, Cone, ConeSearch.MediaType, ConeSearch.Error, refusal: StatusCodes.Status200OK),
        { } path when path.StartsWith(SourcesPath, StringComparison.Ordinal) =>
            Respond(context, Source, SourceJson.MediaType, SourceJson.Error, refusal: StatusCodes.Status400BadRequest),
        _ => null,
    };

    /// <summary>A question that still waits for a broker is left to end with the process.</summary>
    public void Dispose()
    {
        if (turn.Wait(TimeSpan.FromSeconds(1)))
        {
            lookup?.Dispose();
            workspace?.Dispose();
            turn.Dispose();
        }
    }

    /// <summary>Names have no case.</summary>
    private static string? Parameter(HttpRequest request, string name) =>
        request.Query[name] is { Count: < 2 } given ? given : throw new InputException($"{name} is given more than once.");

    private Func<(int, byte[])> Cone(HttpRequest request)
    {
        var question =
            new Question(ConeSearch.ConeOf(name => Parameter(request, name)), null, false, Parameter(request, "cycle"), MostRows);
        bool brief = ConeSearch.IsBrief(Parameter(request, "VERB"));
        return () =>
        {
            using var answer = Ask(question)!;
            return (StatusCodes.Status200OK, ConeSearch.Table(answer.Sources, brief));
        };
    }

    private Func<(int, byte[])> Source(HttpRequest request)
    {
        // Kestrel has decoded all but the slashes.
        string text = request.Path.Value![SourcesPath.Length..].Replace("%2F", "/", StringComparison.OrdinalIgnoreCase);
        bool withDetections = Parameter(request, "detections")?.ToLowerInvariant() switch
        {
            null or "false" or "0" => false,
            "" or "true" or "1" => true,
            var other => throw new InputException($"detections must be true or false, not '{TextEncoding.Excerpt(other)}'."),
        };
        var question = new Question(null, text, withDetections, Parameter(request, "cycle"), MostRows);
        return () =>
        {
            using var answer = Ask(question);
            return answer is null
                ? (StatusCodes.Status404NotFound,
                    SourceJson.Error($"The cycle has never had a source '{TextEncoding.Excerpt(text)}'."))
                : (StatusCodes.Status200OK, SourceJson.Of(answer));
        };
    }

    private Answer? Ask(Question question)
    {
        workspace ??= Workspace.Open(folder, writer: false);
        return (lookup ??= new(workspace.Ledger, workspace.ViewFolder, job)).Ask(question);
    }

    /// <param name="read">Checks a request at once, and gives the work that must wait for its turn.</param>
    /// <param name="refusal">The status for a bad question. Clients of a cone search read its error only under 200.</param>
    private async Task Respond(
        HttpContext context, Func<HttpRequest, Func<(int, byte[])>> read, string mediaType,
        Func<string, byte[]> error, int refusal)
    {
        (int Status, byte[] Body) reply;
        try
        {
            // A request counts until its answer has gone out, so slow readers cannot pile answers up in memory.
            bool hasRoom = Interlocked.Increment(ref waiting) <= MostWaiting;
            try
            {
                var work = read(context.Request);
                reply = hasRoom && await turn.WaitAsync(LongestWait, context.RequestAborted) ? InTurn(work) : Unavailable(
                    $"Too many questions: at most {MostWaiting} may wait, for "
                    + $"{LongestWait.TotalSeconds} seconds. Ask again later.");
            }
            catch (InputException fault)
            {
                reply = (refusal, error(fault.Message));
            }
            catch (Exception fault) when (fault is EngineException or IOException or UnauthorizedAccessException)
            {
                // The cause names files and brokers, which are the operator's business.
                job.Warn(fault.Message);
                reply =
                    Unavailable($"The {(fault is BrokerUnavailableException ? "broker" : "workspace")} cannot be read just now.");
            }

            await WebServer.Send(context, reply.Status, mediaType, reply.Body);
        }
        finally
        {
            Interlocked.Decrement(ref waiting);
        }

        (int, byte[]) Unavailable(string why)
        {
            context.Response.Headers.RetryAfter = "1";
            return (StatusCodes.Status503ServiceUnavailable, error(why));
        }
    }

    private (int, byte[]) InTurn(Func<(int, byte[])> work)
    {
        try
        {
            return work();
        }
        finally
        {
            turn.Release();
        }
    }
}
