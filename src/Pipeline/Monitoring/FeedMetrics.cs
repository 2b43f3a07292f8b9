using Prometheus;

namespace Gaia.Xm.Pipeline;

/// <summary>The metrics of subscriptions. They have no label, since a series that first appears at 1 shows no increase.</summary>
internal sealed class FeedMetrics(IMetricFactory make)
{
    private readonly Counter setAside =
        make.CreateCounter("gaia_xm_messages_set_aside_total", "Messages of the workspace's subscriptions that were set aside.");

    private readonly Counter lost =
        make.CreateCounter("gaia_xm_messages_lost_total", "Offsets of subscribed topics that expired before they were read.");

    private readonly Gauge lag =
        make.CreateGauge(
            "gaia_xm_subscription_lag_messages", "Messages on this worker's subscribed topic that are not yet sealed.");

    private readonly Gauge unreachable =
        make.CreateGauge("gaia_xm_subscription_unreachable", "1 while the subscribed topic or its schemas are out of reach.");

    public void Polled(WorkspaceStatus status)
    {
        setAside.IncTo(status.Feeds.Sum(feed => feed.SetAside));
        lost.IncTo(status.Feeds.Sum(feed => feed.Lost));
    }

    public void Read(long messagesBehind, bool isDown)
    {
        lag.Set(messagesBehind);
        unreachable.Set(isDown ? 1 : 0);
    }
}
