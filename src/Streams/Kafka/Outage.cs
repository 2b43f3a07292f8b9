using Confluent.Kafka;

namespace Gaia.Xm.Streams;

/// <summary>
/// Once one call has waited in vain for the broker, those that are waiting fail with it, and later ones only look briefly for the
/// broker first. So a process spends its patience once, however many threads and steps it has. Thread-safe.
/// </summary>
internal sealed class Outage(KafkaClients clients) : IDisposable
{
    private readonly Lock gate = new();
    private CancellationTokenSource declared = new();
    private IAdminClient? probe;
    private volatile string? cause;

    public bool IsOn => declared.IsCancellationRequested;

    public BrokerUnavailableException Error => new(cause!);

    /// <summary>Throws if an outage is still on. The token is cancelled by the next.</summary>
    public CancellationToken Check()
    {
        if (IsOn)
        {
            try
            {
                Probe().GetMetadata(clients.Options.ControlTopic, clients.Patience / 20);
            }
            catch (KafkaException)
            {
                throw Error;
            }

            lock (gate)
            {
                declared = IsOn ? new() : declared;
            }
        }

        return declared.Token;
    }

    public void Declare(BrokerUnavailableException failure)
    {
        cause = failure.Message;
        declared.Cancel();
    }

    public T Guard<T>(Func<CancellationToken, T> wait)
    {
        var token = Check();
        try
        {
            return wait(token);
        }
        catch (BrokerUnavailableException failure) when (!token.IsCancellationRequested)
        {
            Declare(failure);
            throw;
        }
        catch (OperationCanceledException) when (token.IsCancellationRequested)
        {
            throw Error;
        }
    }

    public void Dispose()
    {
        probe?.Dispose();
        declared.Dispose();
    }

    private IAdminClient Probe()
    {
        lock (gate)
        {
            return probe ??= clients.Admin();
        }
    }
}
