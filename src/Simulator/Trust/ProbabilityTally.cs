namespace Gaia.Xm.Simulator;

/// <summary>Compares the probabilities that matches claim with how often they are right.</summary>
internal sealed class ProbabilityTally
{
    /// <summary>Nearly all matches are in the last tenth, so it is cut in two.</summary>
    private static readonly float[] Edges = [0, 0.1f, 0.2f, 0.3f, 0.4f, 0.5f, 0.6f, 0.7f, 0.8f, ProbabilityScore.Sure, 0.99f, 1];

    private readonly (double Claimed, Fraction Right)[] bins = new (double, Fraction)[Edges.Length - 1];
    private Fraction wrongDoubted;

    /// <summary>Passes over a match that claims nothing.</summary>
    public void Add(float probability, bool right)
    {
        if (float.IsNaN(probability))
        {
            return;
        }

        int bin = bins.Length - 1;
        while (bin > 0 && probability < Edges[bin])
        {
            bin--;
        }

        bins[bin] = (bins[bin].Claimed + probability, bins[bin].Right.Add(right));
        wrongDoubted = right ? wrongDoubted : wrongDoubted.Add(probability < ProbabilityScore.Sure);
    }

    public ProbabilityScore? Score()
    {
        var filled = Enumerable.Range(0, bins.Length).Select(bin => Joined(bin, bin + 1)).OfType<ProbabilityBin>().ToArray();
        return filled.Length > 0 ? new(filled, Joined(0, Array.IndexOf(Edges, ProbabilityScore.Sure)), wrongDoubted) : null;
    }

    private ProbabilityBin? Joined(int from, int to)
    {
        var part = bins[from..to];
        long matches = part.Sum(bin => bin.Right.Of), right = part.Sum(bin => bin.Right.Count);
        return matches > 0
            ? new(Edges[from], Edges[to], matches, part.Sum(bin => bin.Claimed) / matches, (double)right / matches)
            : null;
    }
}
