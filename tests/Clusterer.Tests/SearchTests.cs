using Gaia.Xm.Simulator;

namespace Gaia.Xm.Clusterer.Tests;

public sealed class SearchTests
{
    public static TheoryData<ClusterModel> Models => TinySky.Models;

    [Fact]
    public void The_assignment_gains_as_much_as_exhaustive_search()
    {
        var (random, work) = (new Random(3), new Work(new()));
        work.Begin(DetectionGroup.Of([new(1, 0, 0, 0)]));
        var assignment = new Assignment(work, 8);
        for (int trial = 0; trial < 2000; trial++)
        {
            int columns = random.Next(1, 7);
            var gains = Enumerable.Range(0, random.Next(1, 7))
                .Select(_ => Enumerable.Range(0, columns).Select(_ => random.Next(-6, 9)).ToList()).ToList();
            int Best(int row, int taken) => row == gains.Count ? 0 : Enumerable.Range(0, columns)
                .Where(column => (taken >> column & 1) == 0)
                .Select(column => gains[row][column] + Best(row + 1, taken | 1 << column))
                .Append(Best(row + 1, taken)).Max();
            assignment.Clear();
            foreach (var row in gains)
            {
                assignment.AddRow();
                row.Index().ToList().ForEach(offer => assignment.Add(offer.Index, offer.Item));
            }

            assignment.Solve();

            var placed = gains.Select((row, index) => (row, assignment.ResultOf(index).Column))
                .Where(result => result.Column >= 0).ToList();
            Assert.Distinct(placed.Select(result => result.Column));
            Assert.Equal(Best(0, 0), placed.Sum(result => result.row[result.Column]));
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Any_jumble_gives_a_sound_result_that_no_earlier_group_affects(ClusterModel model)
    {
        var settings = Profiles.Gaia with { Model = model };
        var (random, reused) = (new Random(7), new Clustered(settings));
        for (int trial = 0; trial < 400; trial++)
        {
            var sky = new TinySky(seed: trial) { Noise = random.Next(4), DaysBetweenVisits = 12 };
            int scans = random.Next(1, trial % 8 == 0 ? 300 : 30);
            for (int star = random.Next(1, 7); star > 0; star--)
            {
                double rate = random.NextDouble(), speed = random.Next(2) * 1500;
                sky.Observe(
                    sky.At(sky.Normal(), sky.Normal(), random.Next(9, 20))
                        with
                    { PmRa = speed * sky.Normal(), PmDec = speed * sky.Normal() },
                    Enumerable.Range(0, scans).Where(_ => random.NextDouble() < rate),
                    (_, d) => d with
                    {
                        Verdict = random.Next(6) == 0 ? RejectReason.BrightSource : RejectReason.None,
                        UsableWindows = (sbyte)random.Next(-1, 11),
                        Band = new((ulong)random.Next(1 + trial % 40)),
                    });
            }

            var fresh = sky.Cluster(settings);
            reused.Members.Clear();
            reused.Fits.Clear();
            reused.Add(DetectionGroup.Of(sky.Detections));

            Assert.Equal(fresh.Fits, reused.Fits);
            Assert.Equal(fresh.Members, reused.Members);
            Assert.Equal(
                Enumerable.Range(0, fresh.Fits.Count), fresh.Members.Values.Select(m => m.Cluster).Where(c => c >= 0).Distinct());
            Assert.Distinct(sky.Detections.Where(d => fresh.Members[d.TransitId] is { Cluster: >= 0, LowPriority: false })
                .Select(d => (d.Time, fresh.Members[d.TransitId].Cluster)));
            Assert.All(fresh.Fits, fit => Assert.True(double.IsFinite(fit.Ra + fit.Dec + fit.RefEpoch + fit.RaError)));
        }
    }

    [Theory]
    [InlineData(ClusterModel.Likelihood, 1, 0.1e9)]
    [InlineData(ClusterModel.Likelihood, 2, 0.2e9)]
    [InlineData(ClusterModel.Edr3, 1, 1e9)]
    [InlineData(ClusterModel.Edr3, 2, 3e9)]
    public void Stars_seen_20000_times_take_few_steps(ClusterModel model, int stars, double maxSteps)
    {
        var sky = new TinySky { DaysBetweenVisits = 0.25 };
        for (int star = 0; star < stars; star++)
        {
            sky.Observe(sky.At(0.8 * star, 0) with { PmRa = 90, PmDec = 0 }, 20_000);
        }

        var result = sky.Cluster(Profiles.Gaia with { Model = model, Clustering = new() { MaxSteps = maxSteps } });

        Assert.Equal(Enumerable.Repeat(20_000, stars), result.Sizes);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_pile_on_one_spot_is_doubles_or_is_refused_with_the_limit_named(ClusterModel model)
    {
        var pile = Enumerable.Range(0, 50_000).Select(id => new Detection(id, 2000 + id % 25, 10, 20, 18)).ToList();

        Assert.Equal([50_000], Clustered.AsOneGroup(pile, Profiles.Gaia with { Model = model }).Sizes);
        var refusal = Assert.Throws<EngineException>(() => Clustered.AsOneGroup(pile, Profiles.Generic with { Model = model }));
        Assert.Contains("clustering.max_crowding", refusal.Message);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_group_that_runs_out_of_steps_is_refused_with_the_limit_named(ClusterModel model)
    {
        var settings = Profiles.Gaia with { Model = model, Clustering = new() { MaxSteps = 1e6 } };
        var sky = Simulation.Run(new() { Sky = "crowded", Detections = 50_000 });

        var refusal = Assert.Throws<EngineException>(() => Clustered.AsOneGroup(sky.Detections, settings));

        Assert.Contains("clustering.max_steps", refusal.Message);
    }

    [Fact]
    public void A_group_too_large_for_the_papers_model_is_refused_with_the_limit_named()
    {
        var sky = new TinySky();
        sky.Observe(sky.At(0, 0), 10);
        sky.Observe(sky.At(2, 0), 10);

        var refusal = Assert.Throws<EngineException>(() =>
            sky.Cluster(Profiles.Gaia with { Model = ClusterModel.Edr3, Edr3 = new() { MaxDetections = 19 } }));

        Assert.Contains("edr3.max_detections", refusal.Message);
    }
}
