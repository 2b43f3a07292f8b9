using Gaia.Xm.Core;
using Gaia.Xm.Pipeline;

namespace Gaia.Xm.Engine;

/// <summary>The whole job in one call.</summary>
public static class CrossMatch
{
    /// <summary>
    /// Gives what <c>gaia-xm run</c> gives. It works through temporary files, and then holds the result in memory.
    /// </summary>
    /// <exception cref="InputException">The input or an option is bad; the message names the cause.</exception>
    public static Task<CrossMatchResult> RunAsync(
        Detections detections, CrossMatchOptions? options = null, CancellationToken cancellation = default) => Task.Run(
        () =>
        {
            options ??= new();
            using var workspace = Workspace.Temporary();
            var (ledger, job) = (workspace.Ledger, options.JobIn(workspace, cancellation) with { IsOneOff = true });
            options.Request().Open(ledger, job);
            new SegmentIntake(ledger, job).Ingest(detections.Read(ledger, job));
            Service.Solve(ledger, job);
            return new CrossMatchResult(ledger, job);
        },
        cancellation);
}
