using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>The stars of a given catalogue, in bands of declination.</summary>
internal static class CatalogueSky
{
    private const int StarsPerBand = 10_000;

    public static FieldPlan[] Plan(IReadOnlyList<Source> catalogue) =>
        [.. catalogue.OrderBy(star => star.Dec).ThenBy(star => star.SourceId).Chunk(StarsPerBand).Select(Band)];

    private static FieldPlan Band(Source[] stars, int index) =>
        new(Vector3D.FromRaDec(stars[0].Ra, stars[0].Dec), index, NamedSkies.Transits * stars.Length, field =>
        {
            foreach (var source in stars)
            {
                field.Add(new(source));
            }
        });
}
