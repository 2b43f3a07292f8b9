namespace Gaia.Xm.Simulator;

/// <summary>A patch of light in an exposure, so many arcseconds from the field's centre.</summary>
/// <param name="Snr">Its flux, in units of the exposure's noise.</param>
internal readonly record struct Spot(double East, double North, double Snr, Truth Truth)
{
    /// <summary>The first spot takes in every other within the distance; then the first that is left, and so on.</summary>
    public static List<Spot> Blend(IEnumerable<Spot> brightestFirst, double withinArcsec)
    {
        var byEast = brightestFirst.Index().OrderBy(spot => spot.Item.East).ToArray();
        var spots = Array.ConvertAll(byEast, spot => spot.Item);
        var (taken, blended) = (new bool[spots.Length], new List<Spot>(spots.Length));
        foreach (int brightest in Enumerable.Range(0, spots.Length).OrderBy(i => byEast[i].Index).Where(i => !taken[i]))
        {
            var (centre, sum, first) = (spots[brightest], spots[brightest], brightest);
            taken[brightest] = true;
            while (first > 0 && spots[first - 1].East > centre.East - withinArcsec)
            {
                first--;
            }

            for (int i = first; i < spots.Length && spots[i].East < centre.East + withinArcsec; i++)
            {
                if (!taken[i] && centre.IsWithin(withinArcsec, spots[i]))
                {
                    (sum, taken[i]) = (sum.Joined(spots[i]), true);
                }
            }

            blended.Add(sum);
        }

        return blended;
    }

    public bool IsWithin(double arcsec, in Spot other) =>
        (East - other.East) * (East - other.East) + (North - other.North) * (North - other.North) < arcsec * arcsec;

    private Spot Joined(in Spot fainter)
    {
        double weight = fainter.Snr / (Snr + fainter.Snr);
        return new(
            East + weight * (fainter.East - East), North + weight * (fainter.North - North), Snr + fainter.Snr,
            Truth with { Kind = DetectionKind.Blend });
    }
}
