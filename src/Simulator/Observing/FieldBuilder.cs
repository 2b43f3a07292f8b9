using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Observes the stars of one field, and keeps its catalogue.</summary>
internal sealed class FieldBuilder(int index, Dice dice, Recorder recorder, Artefacts? artefacts)
{
    /// <summary>The share of transits that give a detection on the ground.</summary>
    public const double DetectedShare = 0.9;

    private const double AlErrorArcsec = 0.06, AcErrorArcsec = 0.11, MagError = 0.2, MagWhereUnknown = 20;

    /// <summary>Torra et al. (2021), Sect. 3: bright stars are often detected twice, 92% of them within two pixels.</summary>
    private const double DoubleMag = 13, DoubleShare = 0.08, CloseDoubleShare = 0.92;

    private static readonly Observer AtL2 = new(1.01);

    private readonly List<Transit> transits = [];
    private int sources;

    public int Index => index;

    public Dice Dice => dice;

    public SimulatedSky Sky => recorder.Sky;

    /// <summary>Fills a list with the transits of a direction that fall in no data gap.</summary>
    public static List<Transit> UsableTransits(Vector3D direction, List<Transit> transits)
    {
        ScanningLaw.FindTransits(direction, transits);
        transits.RemoveAll(transit => DataGaps.Covers(transit.Time));
        return transits;
    }

    public void FillTo(int detections, Population population, Func<Vector3D> nextPlace)
    {
        while (recorder.Count < detections)
        {
            population(this, nextPlace());
        }
    }

    /// <summary>A source with an identifier in Gaia's layout that no other field uses.</summary>
    public Source NewSource(Vector3D place)
    {
        var (ra, dec) = place.ToRaDec();
        long running = ((index & 511) << 16) | ++sources;
        return new((Healpix.CellOf(ra, dec, 12) << 35) | (running << 7), ra, dec);
    }

    /// <summary>Another source like the one given, so many arcseconds away.</summary>
    public Source Beside(Source source, (double East, double North) offset)
    {
        var other = NewSource(TangentPlane.At(source.Ra, source.Dec).DirectionAt(offset.East, offset.North));
        return source with { SourceId = other.SourceId, Ra = other.Ra, Dec = other.Dec };
    }

    /// <summary>Observes a star, and lists it as it is.</summary>
    public void Add(in Star star) => List(star.Source, Observe(star) > 0 ? PlantedFate.Persisting : PlantedFate.Unmatched);

    public void List(in Source entry, PlantedFate fate)
    {
        Sky.Catalogue.Add(entry);
        Sky.Fates.Add((entry.SourceId, fate));
    }

    /// <summary>Observes a star without listing it, and gives the number of detections that it caused.</summary>
    public int Observe(in Star star)
    {
        int before = recorder.Count;
        var track = new Track(star.Source);
        double meanMag = double.IsNaN(star.Source.Mag) ? MagWhereUnknown : star.Source.Mag;
        var look = artefacts?.DrawLook(meanMag) ?? Look.Point;
        var truth = new Truth(star.Source.SourceId, look == Look.Hump ? DetectionKind.Extended : DetectionKind.Real);
        Sky.Stars.Add(star.Source);
        foreach (var transit in UsableTransits(track.MeanAt((ScanningLaw.Start + ScanningLaw.End) / 2), transits))
        {
            if (!dice.Chance(DetectedShare))
            {
                continue;
            }

            var passage = new Passage(transit, track.At(transit.Time, AtL2));
            var (al, ac) = star.LongTailed ? (dice.StudentT4(), dice.StudentT4()) : (dice.Normal(), dice.Normal());
            (al, ac) = (al * AlErrorArcsec, ac * AcErrorArcsec);
            double mag = meanMag + star.Light.At(transit.Time), measured = mag + MagError * dice.Normal();
            if (star.Unseen)
            {
                artefacts?.AddAround(passage, mag);
            }
            else if (artefacts?.Spoils(passage, measured) != true && recorder.Add(passage, al, ac, measured, truth, look))
            {
                AddDouble(passage, al, ac, measured, truth);
                artefacts?.AddAround(passage, mag);
            }
        }

        return recorder.Count - before;
    }

    private void AddDouble(in Passage passage, double al, double ac, double mag, Truth truth)
    {
        if (mag < DoubleMag && dice.Chance(DoubleShare))
        {
            double widest = Math.Min(12, 2.5 + 1.1 * (DoubleMag - mag));
            var (x, y) = dice.Around(dice.Chance(CloseDoubleShare) ? dice.Uniform(0.3, 2) : dice.Uniform(2, widest));
            (al, ac) = (al + x * GaiaTransit.AlPixelMas / 1000, ac + y * GaiaTransit.AcPixelMas / 1000);
            recorder.Add(passage, al, ac, mag + dice.Uniform(0.05, 1), truth with { Kind = DetectionKind.Double }, Look.Point);
        }
    }
}
