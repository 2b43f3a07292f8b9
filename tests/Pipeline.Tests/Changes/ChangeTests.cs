using Avro.Generic;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline.Tests;

public class ChangeTests
{
    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void Day_by_day_the_fold_is_the_sources_and_successors_are_those_who_have_the_detections(int seed, bool withCatalogue)
    {
        var sky = new AwkwardSky(seed);
        var follower = new Follower(new Survey(withCatalogue ? sky.Catalogue : [], partitions: seed));

        // Latest first, since a new source's identifier comes from its earliest detection.
        foreach (var day in sky.Detections.OrderByDescending(row => row.Time).Chunk(sky.Detections.Count / 6))
        {
            follower.Feed(day);
        }

        follower.Feed(sky.Detections.Take(200).Select(row => row with { Ra = double.NaN, Verdict = RejectReason.Invalid }));
        Assert.Contains(follower.Fold.Retired.Values, successors => successors.Length == 0);
        Assert.Contains(follower.Fold.Retired.Values, successors => successors.Length > 0);
    }

    [Fact]
    public void A_detection_far_from_all_others_gives_one_change()
    {
        var sky = new AwkwardSky(3, starsPerField: 4);
        var follower = new Follower(new Survey(sky.Catalogue));
        follower.Feed(sky.Detections);
        long before = follower.Fold.Last;

        follower.Feed([new(1 << 20, sky.Detections[0].Time, 200.15, -33.3, 18) { ScanAngle = 10 }]);

        Assert.Equal(before + 1, follower.Fold.Last);
    }

    [Fact]
    public void A_fast_star_retires_its_pieces_and_gives_them_back_when_it_dissolves()
    {
        Detection[] visits =
            [.. Enumerable.Range(0, 7).Select(n => new Detection(n + 1, 1500 + 300 * n, 200.1, -33.3 + n * 7 / 3600.0, 12)
            {
                ScanAngle = 50 * n,
            })];
        var follower = new Follower(new Survey([]));
        int[] counts = [.. visits.Select(visit => follower.Feed([visit]))];
        Assert.Equal((2, 1), (counts[1], counts[^1]));

        Assert.Equal(2, follower.Feed(visits[2..].Select(row => row with { Ra = double.NaN, Verdict = RejectReason.Invalid })));
    }

    [Fact]
    public void Pieces_are_looked_up_where_their_groups_did_not_change()
    {
        // Sources 10 and 20 have transits 1 and 2. Transit 3 comes as source 30, and star 10 joins all three; then it goes again.
        var broker = new MemoryBroker(1).Connect();
        string[] Round(Func<Solution> takenBack, Func<Solution> given, Solution before, Solution after, Func<Solution> all)
        {
            using var history = new HistoryWriter(broker, History.Empty.With([new(default, 0, 2, 1, 2)]));
            ChangeStage.Write(new(Again(takenBack), Again(given), before, after, _ => Again(all)), history, new Job());
            using var bytes = new PooledList<byte>();
            broker.Read(Assert.Single(history.Finish()).Address, bytes);
            using var batch = ChangeBatch.Read(new AvroReader(bytes, ""));
            return [.. Enumerable.Range(0, batch.Changes.Count)
                .Select(i => $"{batch.Changes[i].Kind} {batch.Sources[i].Source.SourceId}"),
                .. batch.Successors.Span.ToArray().Select(id => $"to {id}")];
        }

        var star = Sources((10, [1, 2, 3]));
        Assert.Equal(
            ["Updated 10", "Retired 20", "to 10"],
            Round(() => Sources(), () => Sources((30, [3])), Sources(), star,
                () => Sources((10, [1]), (20, [2]), (30, [3]), (40, [4]))));
        Assert.Equal(
            ["Updated 10", "Created 20"],
            Round(() => Sources((30, [3])), () => Sources(), star, Sources(), () => Sources((10, [1]), (20, [2]), (40, [4]))));

        static IEnumerable<Solution> Again(Func<Solution> make) => Enumerable.Range(0, 1).Select(_ => make());
    }

    [Fact]
    public void A_crash_at_any_step_of_publishing_loses_no_change_and_keeps_their_order()
    {
        var sky = new AwkwardSky(1, starsPerField: 12, scans: 2);
        var schema = Avro.Schema.Parse(File.ReadAllText(Repository.PathOf("schemas/changes.avsc")));
        var survey = new Survey(sky.Catalogue).Ingest(sky.Detections).Work();
        int control = survey.Broker.Control.Count, fatalStep = 0;
        long count = new ChangeFold().Apply(survey.Changes()).Last;
        for (bool crashed = true; crashed; fatalStep++)
        {
            survey.Broker.Control.RemoveRange(control, survey.Broker.Control.Count - control);
            survey.Broker.Outward = [];
            int step = 0;
            crashed =
                Record.Exception(() => Work(() => _ = step++ == fatalStep ? throw new CrashException() : 0)) is CrashException;
            Work(() => { });
            int sent = survey.Broker.Outward.Count;
            Work(() => { });

            Assert.Equal(sent, survey.Broker.Outward.Count);
            Assert.Equal(
                Enumerable.Range(1, (int)count).Select(n => (long)n), survey.Broker.Outward.Select(SequenceOf).Distinct());
        }

        Assert.True(fatalStep > 6);

        long SequenceOf((string Key, byte[] Value) message) => (long)new GenericReader<GenericRecord>(schema, schema)
            .Read(null, new Avro.IO.BinaryDecoder(new MemoryStream(message.Value)))["sequence"];

        void Work(Action between)
        {
            var client = survey.Broker.Connect();
            client.Between = between;
            for (var worker = new Worker(new Ledger(client), survey.Job); worker.Step();)
            {
            }
        }
    }

    /// <summary>Each source is a group.</summary>
    private static Solution Sources(params (long Id, long[] Transits)[] sources)
    {
        var solution = new Solution();
        foreach (var (id, transits) in sources)
        {
            solution.Groups.Add(new GroupHeader { Sources = 1, Matches = transits.Length });
            solution.Sources.Add(new SolvedSource { Source = new(id, 10, 20), MatchedTransits = transits.Length });
            solution.Matches.Add([.. transits.Select(transit => new Match { TransitId = transit })]);
        }

        return solution;
    }

    /// <summary>Checks each round's changes against the exports before and after it.</summary>
    private sealed class Follower(Survey survey)
    {
        private Dictionary<string, string> owners = [];
        private string printed = "";

        public ChangeFold Fold { get; } = new();

        /// <returns>The number of sources.</returns>
        public int Feed(IEnumerable<Detection> detections)
        {
            var export = survey.Ingest(detections).Work().Export(withDetections: false);
            string fresh = survey.Changes(since: Fold.Last);
            Fold.Apply(fresh).AssertIs(export["sources.csv"]);
            Assert.Equal(printed += fresh, survey.Changes());

            var now = ChangeFold.Lines(export["matches.csv"])[1..].Select(line => line.Split(','))
                .ToDictionary(row => row[0], row => row[1]);
            foreach (var gone in owners.GroupBy(pair => pair.Value, pair => pair.Key)
                .Where(source => !now.ContainsValue(source.Key)))
            {
                Assert.Equal(gone.Where(now.ContainsKey).Select(transit => now[transit]).Distinct().Order(),
                    Fold.Retired[gone.Key].Order());
            }

            owners = now;
            return now.Values.Distinct().Count();
        }
    }
}
