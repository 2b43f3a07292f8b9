using Confluent.Kafka;
using Gaia.Xm.Core;

namespace Gaia.Xm.Streams;

/// <summary>Produces messages, each with its acknowledgement or its failure. Thread-safe.</summary>
internal sealed class Sender(KafkaClients clients) : IDisposable
{
    private readonly Lock gate = new();
    private IProducer<string?, byte[]?>? producer;
    private volatile EngineException? lastFailure;

    /// <summary>Gives the message's offset once every replica in step has it. Blocks while the client's queue is full.</summary>
    public Task<long> Send(TopicPartition partition, string? key, byte[]? value)
    {
        string action = $"write to {partition.Topic}";
        var delivered = new TaskCompletionSource<long>();
        var earlierFailure = lastFailure;
        lock (gate)
        {
            // In an outage the queue empties only as its messages fail; it must not be filled again and again.
            while (lastFailure == earlierFailure)
            {
                try
                {
                    (producer ??= clients.Producer()).Produce(partition, new() { Key = key, Value = value }, Acknowledge);
                    return delivered.Task;
                }
                catch (KafkaException failure) when (failure.Error.Code == ErrorCode.Local_QueueFull)
                {
                    Thread.Sleep(2);
                }
                catch (KafkaException failure)
                {
                    // A producer that has lost its sequence, or believes a topic gone, stays so.
                    Drain();
                    Close();
                    throw clients.Explain(action, failure.Error);
                }
            }
        }

        throw lastFailure!;

        void Acknowledge(DeliveryReport<string?, byte[]?> report)
        {
            if (report.Error.IsError || report.Offset.IsSpecial)
            {
                var failure = clients.Explain(action, report.Error.IsError ? report.Error : ErrorCode.RequestTimedOut);
                lastFailure = failure;
                delivered.SetException(failure);
            }
            else
            {
                delivered.SetResult(report.Offset);
            }
        }
    }

    /// <summary>Waits until every message has been acknowledged or has failed, which message.timeout.ms bounds.</summary>
    public void Drain()
    {
        lock (gate)
        {
            producer?.Flush(2 * clients.Patience);
        }
    }

    public void Dispose() => Close();

    private void Close()
    {
        producer?.Dispose();
        producer = null;
    }
}
