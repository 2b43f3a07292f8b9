namespace Gaia.Xm.Simulator.Tests;

public sealed class ScoringTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_star_is_whole_unless_it_is_split_mixed_or_has_lost_a_detection()
    {
        // Star 1 is whole, though a spike joined it; 2 is split; 3 and 4 share a source; 5 lost a detection; 6 is absent.
        string truth = scratch.Write(
            "truth.csv",
            "transit_id,source_id,kind\n1,1,real\n2,1,double\n3,2,real\n4,2,real\n5,3,real\n"
                + "6,4,real\n7,5,real\n8,5,real\n9,6,real\n10,,spike\n11,,spike\n");
        scratch.Write(
            "out/matches.csv",
            "transit_id,source_id,low_priority\n"
                + "1,1,false\n2,1,true\n10,1,false\n3,2,false\n4,9,false\n5,3,false\n6,3,false\n7,5,false\n");
        scratch.Write("out/rejected.csv", "transit_id,reason\n8,cluster\n11,bright_source\n99,invalid\n");

        var card = Scoring.Score(scratch["out"], truth);

        Assert.Equal((6, 1, 1, 1), (card.Stars, card.WholeStars, card.Missing, card.Unknown));
        Assert.Equal((5 / 9.0, 2 / 9.0, 0.5, 1),
            (card.OwnIdentifierShare, card.RealLostShare, card.SpuriousRejectedShare, card.DoublesFlaggedShare));
        Assert.Null(card.Friends);
        Assert.Matches(@"whole +16\.67%", card.ToText());
        Assert.Contains("\"spurious_rejected_share\": 0.5", card.ToJson());
    }

    [Theory]
    [InlineData("transit_id,source_id\n7,1\n", "No transit_id")]
    [InlineData("transit_id,source_id\n1,1\n1,2\n", "twice")]
    [InlineData("transit_id,star\n1,1\n", "no column source_id")]
    [InlineData("transit_id,source_id\n1,1\n,1\n", "line 3")]
    public void A_truth_that_does_not_fit_is_refused(string truth, string cause)
    {
        scratch.Write("out/matches.csv", "transit_id,source_id\n1,1\n");
        string path = scratch.Write("truth.csv", truth);
        Assert.Contains(cause, Assert.Throws<InputException>(() => Scoring.Score(scratch["out"], path)).Message);
    }

    [FactNeeding("python:scipy", "python:pandas")]
    public void Friends_of_friends_scores_as_it_does_with_scipy()
    {
        var sky = SimulationFiles.Write(new() { Sky = "crowded", Detections = 20_000 }, scratch["sky"], 1);
        scratch.Write("out/matches.csv", File.ReadAllText(sky.TruthPath));

        var card = Scoring.Score(scratch["out"], sky.TruthPath);

        string whole = Shell.Python(
            """
            import sys, numpy as np, pandas as pd
            from scipy.spatial import cKDTree
            from scipy.sparse.csgraph import connected_components
            t = pd.read_csv(sys.argv[1]).merge(pd.read_csv(sys.argv[2]))
            ra, dec = np.radians(t.ra), np.radians(t.dec)
            tree = cKDTree(np.c_[np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)] * 206264.806)
            def share(radius):
                links = tree.sparse_distance_matrix(tree, radius, output_type='coo_matrix')
                t['set'] = connected_components(links, directed=False)[1]
                pairs = t[['source_id', 'set']].drop_duplicates()
                return (~pairs.source_id.duplicated(keep=False) & ~pairs.set.duplicated(keep=False)).sum() / t.source_id.nunique()
            print(max(share(radius) for radius in (0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.5)))
            """,
            sky.DetectionsPath,
            sky.TruthPath);
        Assert.Equal(double.Parse(whole, null), card.Friends.WholeShare, 1e-9);
        Assert.Equal(1, card.WholeShare);
    }
}
