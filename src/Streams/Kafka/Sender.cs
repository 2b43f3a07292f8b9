using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Produces messages, each with its acknowledgement or its failure. Thread-safe.</summary>
internal sealed class Sender(KafkaClients clients, Outage outage) : IDisposable
{
    private readonly Lock gate = new();
    private IProducer<string?, byte[]?>? producer;

    /// <summary>Gives the message's offset once every replica in step has it. Blocks while the client's queue is full.</summary>
    public Task<long> Send(TopicPartition partition, string? key, byte[]? value, Headers? headers = null)
    {
        var delivered = new TaskCompletionSource<long>();
        var lost = outage.Check();
        var registration = lost.UnsafeRegister(_ => delivered.TrySetException(outage.Error), null);
        Produce(partition, new() { Key = key, Value = value, Headers = headers }, Acknowledge, lost);
        return delivered.Task;

        void Acknowledge(DeliveryReport<string?, byte[]?> report)
        {
            registration.Unregister();
            _ = FailureIn(report, lost) is { } failure
                ? delivered.TrySetException(failure)
                : delivered.TrySetResult(report.Offset);
        }
    }

    /// <summary>Returns once all are acknowledged. It costs far less than a task for each.</summary>
    public void SendAll(
        IEnumerable<(TopicPartition Partition, string Key, byte[]? Value)> messages, Action<TopicPartitionOffset>? placed = null)
    {
        var (all, lost, waiting) = (new TaskCompletionSource(), outage.Check(), 1);
        using var registration = lost.UnsafeRegister(_ => all.TrySetException(outage.Error), null);
        Action<DeliveryReport<string?, byte[]?>> acknowledge = report =>
        {
            if (FailureIn(report, lost) is { } failure)
            {
                all.TrySetException(failure);
                return;
            }

            placed?.Invoke(report.TopicPartitionOffset);
            CountDown();
        };
        foreach (var (partition, key, value) in messages.TakeWhile(_ => !all.Task.IsCompleted))
        {
            Interlocked.Increment(ref waiting);
            Produce(partition, new() { Key = key, Value = value }, acknowledge, lost);
        }

        CountDown();
        all.Task.GetAwaiter().GetResult();

        void CountDown() => _ = Interlocked.Decrement(ref waiting) == 0 && all.TrySetResult();
    }

    /// <summary>Sends at once, and waits until every message has been acknowledged or has failed.</summary>
    public void Drain()
    {
        lock (gate)
        {
            while (!outage.IsOn && producer?.Flush(TimeSpan.FromMilliseconds(100)) > 0)
            {
            }
        }
    }

    /// <summary>Gives the last messages a moment to leave.</summary>
    public void Dispose()
    {
        producer?.Flush(outage.IsOn ? TimeSpan.Zero : clients.Patience / 10);
        Close();
    }

    private void Produce(
        TopicPartition partition, Message<string?, byte[]?> message, Action<DeliveryReport<string?, byte[]?>> acknowledge,
        CancellationToken lost)
    {
        lock (gate)
        {
            // In an outage the queue empties only as its messages fail; it must not be filled again and again.
            while (!lost.IsCancellationRequested)
            {
                try
                {
                    (producer ??= clients.Producer()).Produce(partition, message, acknowledge);
                    return;
                }
                catch (KafkaException failure) when (failure.Error.Code == ErrorCode.Local_QueueFull)
                {
                    Thread.Sleep(2);
                }
                catch (KafkaException failure)
                {
                    // A producer that has lost its sequence, or believes a topic gone, stays so.
                    var explained = Fail(partition.Topic, failure.Error, lost);
                    Drain();
                    Close();
                    throw explained;
                }
            }
        }

        throw outage.Error;
    }

    private EngineException? FailureIn(DeliveryReport<string?, byte[]?> report, CancellationToken lost) =>
        report.Error.IsError || report.Offset.IsSpecial
            ? Fail(report.Topic, report.Error.IsError ? report.Error : ErrorCode.RequestTimedOut, lost)
            : null;

    private EngineException Fail(string topic, Error error, CancellationToken lost)
    {
        var failure = clients.Explain($"write to {topic}", error);
        if (failure is BrokerUnavailableException unavailable && !lost.IsCancellationRequested)
        {
            outage.Declare(unavailable);
        }

        return failure;
    }

    private void Close()
    {
        producer?.Dispose();
        producer = null;
    }
}
