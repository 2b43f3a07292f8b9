using System.Text.Json;

namespace Gaia.Xm.Clusterer.Tests;

public sealed class LikelihoodTests
{
    [TheoryNeeding("python:scipy")]
    [InlineData(1, 0)]
    [InlineData(3, 40)]
    [InlineData(9, 150)]
    [InlineData(14, 3000)]
    public void The_evidence_agrees_with_dense_Gaussians_in_scipy(int count, double motionMas)
    {
        const string Script = """
            import json, sys, numpy as np
            from scipy.special import betaln, logsumexp
            from scipy.stats import multivariate_normal as normal
            x, y, t, px, py, angle, mag = np.array(json.loads(sys.argv[1])).T
            n, s, c, wide = len(x), np.sin(np.radians(angle)), np.cos(np.radians(angle)), 300.0
            rows = lambda e, n: np.column_stack([e, n, e * t, n * t, e * px + n * py])
            design, seen = np.vstack([rows(s, c), rows(c, -s)]), np.concatenate([x * s + y * c, x * c - y * s])
            noise = np.diag([0.06**2] * n + [0.11**2] * n)
            place = [np.log(w) + normal.logpdf(seen, cov=noise + design @ np.diag(np.square([wide, wide, m, m, p])) @ design.T)
                     for w, m, p in [(1, 0.015, 0.002), (0.01, 0.3, 0.03), (0.0003, 4, 0.25)]]
            light = [np.log(w) + normal.logpdf(mag - mag.mean(), cov=e**2 * np.eye(n) + wide**2)
                     for w, e in [(0.57, 0.2), (0.4, 0.32), (0.03, 1.2)]]
            flat = 1.5 * np.log(2 * np.pi * wide**2)
            share = lambda k, of: betaln(k + 0.5, of - k + 0.5) - betaln(0.5, 0.5)
            other = np.log(0.001 / 20) if n == 1 else np.log(0.01 * 0.01 / 20 / n) + share(n, n) if n <= 10 else -np.inf
            fast = 3 * np.log(n / 20) if float(sys.argv[2]) > 500 else 0
            abundance = np.logaddexp(np.log(0.01) + share(n, 20), other)
            print(logsumexp(place) + logsumexp(light) + flat - np.log(10) + abundance + fast)
            """;
        var sky = new TinySky();
        sky.Observe(sky.At(0, 0) with { PmRa = motionMas, PmDec = 0, Parallax = motionMas / 20 }, 20);
        var partition = sky.Unclustered(Profiles.Gaia);
        int cluster = partition.Open();
        var points = Enumerable.Range(0, count).Select(point => partition.Field[point]).ToList();
        points.ForEach(point => partition.Add(point.Scan, cluster));

        var model = new Evidence(partition, Profiles.Gaia);
        model.Reset();

        double evidence = model.Of(cluster) + points.Sum(point => point.LogPeakDensity);

        string rows = JsonSerializer.Serialize(
            points.Select(p => new[] { p.X, p.Y, p.Years, p.ParallaxX, p.ParallaxY, p.ScanAngle, p.Mag }));
        Assert.Equal(JsonSerializer.Deserialize<double>(Shell.Python(Script, rows, $"{motionMas}")), evidence, 0.001);
    }

    [Fact]
    public void A_star_of_ten_arcsec_a_year_is_found_from_visits_far_apart()
    {
        var sky = new TinySky { DaysBetweenVisits = 150 };
        long[] transits = sky.Observe(sky.At(0, 0, 9.5) with { PmRa = -802, PmDec = 10362, Parallax = 547 }, 14);

        Assert.Equal(10362, sky.Cluster().WholeStar(transits).PmDec, 100.0);
    }

    [Fact]
    public void A_stray_joins_its_star_and_barely_moves_it()
    {
        var sky = new TinySky { Noise = 0 };
        long[] transits = [.. sky.Observe(sky.At(0, 0), 20), .. sky.Observe(sky.At(0.9, 0), [20])];

        var source = sky.Cluster().WholeStar(transits);

        Assert.InRange(Vector3D.FromRaDec(source.Ra, source.Dec).ArcsecTo(Vector3D.FromRaDec(120, 35)), 0, 0.02);
    }

    [Fact]
    public void A_stray_with_too_few_windows_is_rejected_instead()
    {
        var sky = new TinySky { Noise = 0 };
        sky.Observe(sky.At(0, 0), 20);
        long stray = sky.Observe(sky.At(0.9, 0), [20], (_, d) => d with { UsableWindows = 2 })[0];

        Assert.Equal(RejectReason.Cluster, sky.Cluster().Members[stray].Reason);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(1000)]
    public void A_star_whose_errors_are_understated_stays_whole(int scans)
    {
        var sky = new TinySky { Noise = 2.5, DaysBetweenVisits = 2000.0 / scans };
        long[] transits = sky.Observe(sky.At(0, 0), scans);

        sky.Cluster().WholeStar(transits);
    }

    [Fact]
    public void A_star_with_a_high_and_a_low_state_is_one_source_beside_a_neighbour()
    {
        var sky = new TinySky();
        long[] nova = sky.Observe(sky.At(0, 0, 20), 24, (scan, d) => d with { Mag = d.Mag - (scan < 10 ? 0 : 7) });
        long[] neighbour = sky.Observe(sky.At(2, 0), 24);

        var result = sky.Cluster();

        result.WholeStar(nova);
        result.WholeStar(neighbour);
    }

    [Theory]
    [InlineData(ClusterModel.Likelihood)]
    [InlineData(ClusterModel.Edr3)]
    public void Magnitudes_are_compared_within_a_band(ClusterModel model)
    {
        // Position cannot tell the two stars apart, and nor can a magnitude without its band: they have opposite colours.
        var sky = new TinySky { Noise = 0.3 };
        Func<int, Detection, Detection> Coloured(float g, float r) =>
            (scan, d) => d with { Band = Band.Named(scan % 2 == 0 ? "g" : "r"), Mag = d.Mag + (scan % 2 == 0 ? g : r) };
        long[] blue = sky.Observe(sky.At(0, 0), 24, Coloured(-1, 1)), red = sky.Observe(sky.At(0.15, 0), 24, Coloured(1, -1));

        var result = sky.Cluster(Profiles.Generic with { Model = model });

        result.WholeStar(blue);
        result.WholeStar(red);
    }

    [Theory]
    [InlineData(ClusterModel.Likelihood)]
    [InlineData(ClusterModel.Edr3)]
    public void Detections_with_no_magnitude_are_matched_on_position(ClusterModel model)
    {
        var sky = new TinySky();
        long[] dark = sky.Observe(sky.At(0, 0, double.NaN), 20);
        long[] patchy = sky.Observe(sky.At(1.2, 0), 20, (scan, d) => d with { Mag = scan % 3 == 0 ? float.NaN : 17 });

        var result = sky.Cluster(model);

        Assert.Equal(double.NaN, result.WholeStar(dark).Mag);
        Assert.Equal(17, result.WholeStar(patchy).Mag);
    }

    [Fact]
    public void A_star_may_be_seen_in_two_bands_at_once()
    {
        var sky = new TinySky();
        long[] g = sky.Observe(sky.At(0, 0, 19), 10, (_, d) => d with { Band = Band.Named("g") });
        long[] r = sky.Observe(sky.At(0, 0, 16), 10, (_, d) => d with { Band = Band.Named("r") });

        sky.Cluster(Profiles.Generic).WholeStar([.. g, .. r]);
    }
}
