using System.Runtime.CompilerServices;
using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Engine;

/// <summary>
/// A workspace that a service feeds and follows. It is the one that the commands use, and this is its worker while it is open.
/// Calls from several threads take turns, and following holds none of them up.
/// </summary>
public sealed class LiveWorkspace : IAsyncDisposable
{
    private readonly Workspace workspace;
    private readonly KeyedStore store;
    private readonly CrossMatchOptions options;
    private readonly SemaphoreSlim turn = new(1);
    private bool isClosed;

    private LiveWorkspace(Workspace workspace, CrossMatchOptions options) =>
        (this.workspace, this.options, store) = (workspace, options, KeyedStore.Open(workspace.ViewFolder));

    /// <summary>Opens a workspace, embedded or on Kafka; or makes an embedded one, as <c>gaia-xm init</c> does.</summary>
    /// <param name="options">A workspace that is there already keeps its catalogue, profile, settings and columns.</param>
    public static Task<LiveWorkspace> OpenAsync(
        string folder, CrossMatchOptions? options = null, CancellationToken cancellation = default) =>
        Task.Run(() => Open(folder, options ?? new(), cancellation), cancellation);

    /// <summary>
    /// Seals detections as a segment, and solves it. If it is cancelled after the seal, the next call solves that too.
    /// </summary>
    /// <returns>The segment's number; that of an earlier one, if these detections only repeat it.</returns>
    public Task<int> FeedAsync(Detections detections, CancellationToken cancellation = default) => InTurn(
        (ledger, job) =>
        {
            var (segment, _) = new SegmentIntake(ledger, job).Ingest(detections.Read(ledger, job));
            Service.Solve(ledger, job);
            return segment.Number;
        },
        cancellation);

    /// <summary>Solves any segment that waits, and reads the newest cycle's whole result into memory.</summary>
    public Task<CrossMatchResult> ReadResultAsync(CancellationToken cancellation = default) => InTurn(
        (ledger, job) =>
        {
            Service.Solve(ledger, job);
            return new CrossMatchResult(ledger, job);
        },
        cancellation);

    /// <summary>The newest cycle's changes above a sequence, and then each as it comes, until it is cancelled or left.</summary>
    public async IAsyncEnumerable<SourceChange> FollowAsync(
        long since = 0, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(since);
        using var reader =
            await Task.Run(() => Workspace.Open(workspace.Folder, writer: false), cancellation).ConfigureAwait(false);
        using var follower = new ChangeFollower(reader.Ledger, reader.Ledger.Find(null), since);
        while (true)
        {
            var batch = await Task.Run(follower.Next, cancellation).ConfigureAwait(false);
            await Task.Delay(batch is null ? ChangeFollower.Pause : TimeSpan.Zero, cancellation).ConfigureAwait(false);
            foreach (var change in batch is null ? [] : SourceChange.In(batch))
            {
                yield return change;
            }
        }
    }

    /// <summary>Waits for the call that has its turn.</summary>
    public async ValueTask DisposeAsync()
    {
        await turn.WaitAsync().ConfigureAwait(false);
        try
        {
            if (!isClosed)
            {
                isClosed = true;
                Disposal.DisposeAll(store, workspace);
            }
        }
        finally
        {
            turn.Release();
        }
    }

    private static LiveWorkspace Open(string folder, CrossMatchOptions options, CancellationToken cancellation)
    {
        var (request, existed, wasWorkspace) = (options.Request(), Directory.Exists(folder), Workspace.Exists(folder));
        var workspace = wasWorkspace ? Workspace.Open(folder, writer: true) : Workspace.Create(folder, kafka: null);
        try
        {
            if (workspace.Ledger.Cycles.Count == 0)
            {
                request.Open(workspace.Ledger, options.JobIn(workspace, cancellation));
            }

            return new(workspace, options);
        }
        catch
        {
            workspace.Dispose();
            if (!wasWorkspace)
            {
                Workspace.Delete(folder, keepFolder: existed);
            }

            throw;
        }
    }

    private async Task<T> InTurn<T>(Func<Ledger, Job, T> work, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            ObjectDisposedException.ThrowIf(isClosed, this);
            var job = options.JobIn(workspace, cancellation) with { Store = store };
            return await Task.Run(() => work(workspace.Ledger, job), cancellation).ConfigureAwait(false);
        }
        finally
        {
            turn.Release();
        }
    }
}
