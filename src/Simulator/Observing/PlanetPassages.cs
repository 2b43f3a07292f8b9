using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>Every time that a major planet crosses one of Gaia's fields of view.</summary>
internal static class PlanetPassages
{
    public static IReadOnlyList<(Planet Planet, Passage Passage)> All { get; } = Find();

    private static List<(Planet, Passage)> Find()
    {
        const double OrbitScale = 1.01, StepDays = 0.25;
        var (passages, rough, exact) = (new List<(Planet, Passage)>(), new List<Transit>(), new List<Transit>());
        foreach (var planet in Enum.GetValues<Planet>())
        {
            for (double from = ScanningLaw.Start; from < ScanningLaw.End; from += StepDays)
            {
                var midway = Planets.DirectionOf(planet, from + StepDays / 2, OrbitScale);
                ScanningLaw.FindTransits(midway, rough, from, from + StepDays);
                foreach (var guess in rough.Where(transit => !DataGaps.Covers(transit.Time)))
                {
                    // The planet moves, so its transit is found again from where it is at about that time.
                    var direction = Planets.DirectionOf(planet, guess.Time, OrbitScale);
                    ScanningLaw.FindTransits(direction, exact, from, from + StepDays);
                    passages.AddRange(exact.Where(t => t.FieldOfView == guess.FieldOfView)
                        .Select(t => (planet, new Passage(t, direction))));
                }
            }
        }

        return passages;
    }
}
