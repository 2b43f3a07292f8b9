using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Fills one square field of an imaging survey.</summary>
internal sealed class ImagedField(ImagingSurvey survey, TangentPlane plane, FieldBuilder field)
{
    private const int IdsPerField = 1_000_000, Fittings = 4;
    private const double Excess = 0.04;

    private readonly Camera camera = new(survey, plane, field.Dice);
    private readonly CameraExposure[] exposures = CameraExposure.Schedule(survey, field.Dice);

    /// <summary>
    /// Stars blend, so they cannot be added one by one until there are enough: the field is made again at the size that
    /// the last trial calls for.
    /// </summary>
    public void FillTo(int detections)
    {
        double count = (double)detections / exposures.Length;
        for (int trial = 1; ; trial++)
        {
            var (stars, spots) = Observe((int)Math.Ceiling(count));
            if (spots.Count >= detections && (spots.Count <= (1 + Excess) * detections || trial >= Fittings))
            {
                Record(stars, spots);
                return;
            }

            count = stars.Length * Math.Min(2, (1 + Excess / 2) * detections / spots.Count);
        }
    }

    private (ImagedStar[] Stars, List<(CameraExposure Exposure, Spot Spot)> Spots) Observe(int count)
    {
        double side = Math.Sqrt(count / survey.Density);
        Vector3D Anywhere() => plane.DirectionAt(side * field.Dice.Uniform(-0.5, 0.5), side * field.Dice.Uniform(-0.5, 0.5));
        ImagedStar[] stars = [.. Enumerable.Range(0, count).Select(_ => ImagedStar.Draw(survey, field, Anywhere()))];
        var spots = exposures.SelectMany(exposure => camera.Detect(exposure, stars, side).Select(spot => (exposure, spot)));
        return (stars, [.. spots]);
    }

    private void Record(ImagedStar[] stars, List<(CameraExposure Exposure, Spot Spot)> spots)
    {
        var sky = field.Sky;
        long transitId = (field.Index + 1L) * IdsPerField;
        foreach (var (exposure, spot) in spots)
        {
            sky.Detections.Add(camera.Publish(++transitId, exposure, spot));
            sky.Truths.Add(spot.Truth);
        }

        var seen = sky.Truths.Select(truth => truth.SourceId).ToHashSet();
        foreach (var star in stars)
        {
            sky.Stars.Add(star.Source);
            field.List(star.Source, seen.Contains(star.Source.SourceId) ? PlantedFate.Persisting : PlantedFate.Unmatched);
        }
    }
}
