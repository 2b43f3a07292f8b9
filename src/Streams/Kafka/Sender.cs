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
        lock (gate)
        {
            // In an outage the queue empties only as its messages fail; it must not be filled again and again.
            while (!lost.IsCancellationRequested)
            {
                try
                {
                    producer ??= clients.Producer();
                    producer.Produce(partition, new() { Key = key, Value = value, Headers = headers }, Acknowledge);
                    return delivered.Task;
                }
                catch (KafkaException failure) when (failure.Error.Code == ErrorCode.Local_QueueFull)
                {
                    Thread.Sleep(2);
                }
                catch (KafkaException failure)
                {
                    // A producer that has lost its sequence, or believes a topic gone, stays so.
                    var explained = Fail(failure.Error);
                    Drain();
                    Close();
                    throw explained;
                }
            }
        }

        throw outage.Error;

        void Acknowledge(DeliveryReport<string?, byte[]?> report)
        {
            registration.Unregister();
            _ = report.Error.IsError || report.Offset.IsSpecial
                ? delivered.TrySetException(Fail(report.Error.IsError ? report.Error : ErrorCode.RequestTimedOut))
                : delivered.TrySetResult(report.Offset);
        }

        EngineException Fail(Error error)
        {
            var failure = clients.Explain($"write to {partition.Topic}", error);
            if (failure is BrokerUnavailableException unavailable && !lost.IsCancellationRequested)
            {
                outage.Declare(unavailable);
            }

            return failure;
        }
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

    private void Close()
    {
        producer?.Dispose();
        producer = null;
    }
}
