using System.Globalization;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>
/// One seed drives the real ingest, subscription, retraction and stages. At any read or write a process may crash, or stall while
/// another runs; control messages are delivered again, late; partitions change hands, also to two workers at once; and a worker
/// starts with the store that another has left, in any state, or loses it. The budgets are so small that snapshots come every few
/// records. Meanwhile a follower folds the changes.
/// </summary>
public class CrashSimulationTests
{
    private const int Skies = 6;

    /// <summary>Raise it for a long hunt.</summary>
    private static readonly int SeedsPerSky =
        int.Parse(Environment.GetEnvironmentVariable("GAIA_XM_SEEDS") ?? "3", CultureInfo.InvariantCulture);

    private static readonly Dictionary<string, string> EarlyCropping = new() { ["match.crop_above"] = "30" };

    public static TheoryData<int> SkyNumbers => [.. Enumerable.Range(0, Skies)];

    [Theory]
    [MemberData(nameof(SkyNumbers))]
    public void Crashes_redelivery_and_reordering_change_no_byte(int skyNumber)
    {
        var sky = new AwkwardSky(skyNumber);

        // Half of the skies have so small a budget that windows and cells are worked in parts.
        var job = new Job { Threads = 1, RowBudget = skyNumber % 2 == 0 ? 48 : 4096 };
        var expected = new Survey(sky.Catalogue, 1, job, EarlyCropping).Ingest(sky.Detections).Work().Export();
        Assert.Contains("bright_source", expected["rejected.csv"]);
        var (crashes, snapshots) = (0, 0);
        var stores = new Stack<KeyedStore>();
        for (int seed = skyNumber * SeedsPerSky; seed < (skyNumber + 1) * SeedsPerSky; seed++)
        {
            using var chaos = new Chaos(seed, sky, job, stores);
            var found = chaos.Run().Export();
            (crashes, snapshots) = (crashes + chaos.Crashes, snapshots + chaos.Snapshots);
            Assert.All(expected, file => Assert.True(file.Value == found[file.Key], $"Seed {seed} changes {file.Key}: "
                + file.Value.Split('\n').Zip(found[file.Key].Split('\n')).FirstOrDefault(line => line.First != line.Second)));
            chaos.Follow().AssertIs(expected["sources.csv"]);
        }

        stores.ToList().ForEach(store => store.Dispose());
        Assert.True(crashes > SeedsPerSky && snapshots > SeedsPerSky);
    }

    [Fact]
    public void A_crash_at_each_step_in_turn_changes_no_byte()
    {
        var sky = new AwkwardSky(1, starsPerField: 4, scans: 3);
        var expected = new Survey(sky.Catalogue).Ingest(sky.Detections).Work().Export();
        var halves = sky.Detections.ToLookup(detection => detection.TransitId & 1);
        int fatalStep = 0;
        for (bool crashed = true; crashed; fatalStep++)
        {
            var survey = new Survey(sky.Catalogue).Ingest(halves[0]).Work();
            var doomed = survey.Broker.Connect();
            int step = 0;
            doomed.Between = () => _ = step++ == fatalStep ? throw new CrashException() : 0;
            crashed = Record.Exception(() =>
            {
                var ledger = new Ledger(doomed).Refresh();
                new SegmentIntake(ledger, survey.Job).Ingest(Survey.Segment(halves[1]));
                for (var worker = new Worker(ledger, survey.Job); worker.Step();)
                {
                }
            }) is CrashException;

            Assert.Equal(expected, survey.Ingest(halves[1]).Work().Export());
        }

        Assert.True(fatalStep > 50);
    }

    private sealed class Chaos : IDisposable
    {
        private const string Poison = "poison";

        private readonly Random random;
        private readonly Survey survey;
        private readonly Queue<(string Name, Detection[] Rows)> segments;
        private readonly Queue<Detection> messages;
        private readonly MemoryTopic topic = new(2);
        private readonly Subscription?[] subscribers = new Subscription?[2];
        private readonly ChangeFold fold = new();
        private readonly Process?[] workers = new Process?[3];
        private readonly List<byte[]> sent = [];
        private readonly Stack<KeyedStore> stores;
        private readonly double crashChance;
        private bool ingesting;

        public Chaos(int seed, AwkwardSky sky, Job job, Stack<KeyedStore> stores)
        {
            (random, this.stores) = (new(seed), stores);
            survey = new(sky.Catalogue, 1 + random.Next(4), job, EarlyCropping);
            var byTopic = sky.Detections.ToLookup(row => row.TransitId > 0 && random.Next(10) == 0);
            (segments, messages) = (new(Poisoned(Cut([.. byTopic[false]]), sky.Detections)), new(byTopic[true]));
            crashChance = 0.002 + 0.02 * random.NextDouble();
        }

        public int Crashes { get; private set; }

        public int Snapshots => sent.Count(message => message.AsSpan().IndexOf("ledger-saved"u8) > 0);

        public Survey Run()
        {
            for (int turn = 0; turn < 60 || segments.Count > 0; turn++)
            {
                Act();
            }

            topic.Send(messages.Select(MemoryTopic.Json)).Drain(survey);
            Poisonous(survey.Ledger).ForEach(number => survey.Retract(number));
            return survey.Work();
        }

        public ChangeFold Follow() => fold.Apply(survey.Changes(since: fold.Last));

        public void Dispose() => Array.ForEach(subscribers, subscriber => subscriber?.Dispose());

        private static List<int> Poisonous(Ledger ledger) =>
            [.. ledger.Refresh().Segments.Standing.Seals().Where(seal => seal.Files == Poison).Select(seal => seal.Number)];

        /// <summary>
        /// Adds segments that are to be retracted. They repeat, spoil and mend the true rows, and add stars that are not there.
        /// </summary>
        private List<(string, Detection[])> Poisoned(List<Detection[]> cut, List<Detection> all)
        {
            var named = cut.ConvertAll(rows => ("memory", rows));
            for (int count = 0; count < 3; count++)
            {
                var rows = random.GetItems<Detection>([.. all[..^2]], 30).Distinct().Select(row => random.Next(4) switch
                {
                    0 => row,
                    1 => row with { Ra = (row.Ra + 0.001) % 360, Mag = 6 },
                    2 => row with { Time = double.NaN, Verdict = RejectReason.Invalid },
                    _ => row with { TransitId = row.TransitId + 1_000_000, Time = row.Time - 1 },
                });
                named.Insert(random.Next(named.Count), (Poison, [.. rows, new(-1, 2000, 1, 1)]));
            }

            return named;
        }

        /// <summary>
        /// A first segment with wrong values; then every detection, cut by time or at random, shuffled, some of it twice.
        /// </summary>
        private List<Detection[]> Cut(List<Detection> all)
        {
            var rows = all.ToArray();
            random.Shuffle(rows);
            Detection[] drafts = [.. rows.Take(40).Select(d => random.Next(4) == 0 ? d with { Time = double.NaN, Verdict = RejectReason.Invalid } : d with
            {
                Ra = (d.Ra + 1) % 360,
                Mag = 7,
            })];
            random.Shuffle(rows);
            var parts =
                (random.Next(2) == 0 ? rows : [.. rows.OrderBy(d => d.Time)]).Chunk(rows.Length / random.Next(2, 7)).ToArray();
            random.Shuffle(parts);
            return
            [
                drafts, .. parts.Select(part => part.Skip(6).ToArray()),
                .. parts.Select(part => part.Take(6).ToArray()), parts[0],
                [.. rows.Take(100), .. rows.Take(10)],
            ];
        }

        private void Act()
        {
            try
            {
                switch (random.Next(13))
                {
                    case 0 when sent.Count > 0:
                        survey.Broker.Control.Add(sent[random.Next(sent.Count)]);
                        break;
                    case 1 when segments.Count > 0 && !ingesting:
                        Ingest();
                        break;
                    case 2 when random.Next(3) == 0 && Start().Ledger is var ledger && Poisonous(ledger) is [_, ..] due:
                        Retract(ledger, due[random.Next(due.Count)]);
                        break;
                    case 3:
                        Subscribe(random.Next(subscribers.Length));
                        break;
                    case 4:
                        Follow();
                        break;
                    default:
                        Step(random.Next(workers.Length));
                        break;
                }
            }
            catch (CrashException)
            {
                Crashes++;
            }
        }

        private void Ingest()
        {
            try
            {
                ingesting = true;
                new SegmentIntake(Start().Ledger, survey.Job).Ingest(
                    Survey.Segment(segments.Peek().Rows) with { Files = segments.Peek().Name });
                segments.Dequeue();
            }
            finally
            {
                ingesting = false;
            }
        }

        private void Retract(Ledger ledger, int segment)
        {
            try
            {
                Retraction.Retract(ledger, segment, survey.Job);
            }
            catch (InputException refusal)
            {
                Assert.Contains("already retracted", refusal.Message);
            }
        }

        private void Subscribe(int slot)
        {
            for (int count = random.Next(8); count > 0 && messages.TryDequeue(out var row); count--)
            {
                topic.Send(MemoryTopic.Json(row));
            }

            // The slot is empty while its subscriber runs, and stays so if that crashes.
            var subscriber = subscribers[slot] ?? topic.Subscribe(Start().Ledger, survey.Job, () => 1 + random.Next(12));
            subscribers[slot] = null;
            try
            {
                subscriber.Poll(default);
                (subscribers[slot], subscriber) = (subscriber, subscribers[slot]);
            }
            finally
            {
                subscriber?.Dispose();
            }
        }

        private void Step(int slot)
        {
            // The slot is empty while its worker runs, and stays so if that crashes.
            var process = workers[slot] ?? Start();
            workers[slot] = null;
            process.Client.Held = [.. Enumerable.Range(0, survey.Broker.Partitions).Where(_ => random.Next(4) > 0)];
            var store = stores.TryPop(out var left) ? left : KeyedStore.Temporary(Path.GetTempPath());
            try
            {
                if (random.Next(50) == 0)
                {
                    store.Clear();
                }

                var worker = new Worker(process.Ledger, survey.Job with { Store = store });
                for (int steps = random.Next(12); steps >= 0 && worker.Step(); steps--)
                {
                }
            }
            finally
            {
                stores.Push(store);
            }

            workers[slot] = process;
        }

        private Process Start()
        {
            var client = survey.Broker.Connect();
            client.Sent = sent.Add;
            client.Between = () =>
            {
                double luck = random.NextDouble();
                if (luck < crashChance)
                {
                    throw new CrashException();
                }

                if (luck > 0.995)
                {
                    Act();
                }
            };
            return new(client, new Ledger(client).Refresh());
        }

        private sealed record Process(MemoryBroker.Client Client, Ledger Ledger);
    }
}
