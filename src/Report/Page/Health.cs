using System.Text.Json.Nodes;

namespace Gaia.Xm.Report;

/// <summary>The few numbers that open the page, and whatever in them deserves a second look.</summary>
internal sealed class Health(
    RejectionSection rejections, GroupSection groups, EvolutionSection evolution, MatchSection matches, MotionSection motions,
    Offsets? offsets)
{
    private const string Paper = "16.1% rejected, 88.7% of sources persisting, 90% of distances under 200 mas, 86.3% unambiguous";

    public JsonObject Summary() => new()
    {
        ["rejected_share"] = Json.Share(rejections.Rejected, rejections.Detections),
        ["persisting_share"] = Json.Share(evolution.Persisting, evolution.CatalogueSources),
        ["under_200_mas_share"] = Json.Share(matches.Under200Mas, rejections.Kept),
        ["unambiguous_share"] = Json.Share(matches.Unambiguous, rejections.Kept),
        ["remarks"] = Json.Array(Remarks().Select(remark => (JsonNode)remark)),
    };

    public void Write(Page page, RunDescription run)
    {
        string lead = rejections.Detections == 0
            ? "There were no detections, so there are no sources."
            : $"{Prose.Count(rejections.Detections, "detection")} gave {Prose.Count(evolution.Sources, "source")}.";
        page.Element("p", lead, "class=\"lead\"");
        page.Within("div", "class=\"cards\"", () =>
        {
            Card(page, rejections.Rejected, rejections.Detections, "of detections rejected", "16.1%", "No detections");
            Card(page, evolution.Persisting, evolution.CatalogueSources, "of catalogue sources persist", "88.7%", "No catalogue");
            Card(page, matches.Near, rejections.Kept, $"of matches within {Prose.Mas(matches.NearMas)}", "90%", "No matches");
            Card(page, matches.Unambiguous, rejections.Kept, "of matches unambiguous", "86.3%", "No matches");
        });
        if (!page.IsGaia)
        {
            page.Note($"Gaia EDR3’s figures ({Paper}) are those of another instrument, and do not compare.");
        }

        if (run.SkippedModules.Count > 0 && rejections.Detections > 0)
        {
            page.Note($"Classifier modules skipped: {string.Join(", ", run.SkippedModules)}.");
        }

        page.Remarks([.. Remarks()]);
    }

    private static void Card(Page page, long part, long whole, string meaning, string edr3, string ifNone)
    {
        string note = whole == 0 ? ifNone : page.IsGaia ? $"Gaia EDR3: {edr3}" : $"{Prose.Count(part)} of {Prose.Count(whole)}";
        page.Card(part, whole, meaning, note);
    }

    private IEnumerable<string> Remarks()
    {
        if (rejections.Invalid > 0)
        {
            yield return $"{Prose.Count(rejections.Invalid, "row")} had no usable time or position.";
        }

        if (rejections.Rejected - rejections.NonDetections > rejections.Kept)
        {
            yield return "More than half of the detections were rejected. The table of rejections says why.";
        }

        if (rejections.Detections > 0 && 2 * evolution.Unmatched > evolution.CatalogueSources)
        {
            yield return "More than half of the catalogue has no detection within reach. That is normal if it "
                + "covers more sky, or goes deeper, than the detections; if not, check its positions and ref_epoch.";
        }

        if (2 * evolution.Persisting < evolution.CatalogueSources - evolution.Unmatched)
        {
            yield return "Fewer than half of the catalogue sources with detections in reach persist. "
                + "Check its ref_epoch and motions, and whether it lists sources twice.";
        }

        if (2 * matches.SingleTransit > evolution.Sources)
        {
            yield return "More than half of the sources have a single transit. That is normal for a short run; in "
                + "a long one it points to spurious detections, or to errors set too small.";
        }

        if (offsets?.BadlyShiftedDetections > 0)
        {
            yield return $"{Prose.Count(offsets.BadlyShiftedDetections, "detection")} came from badly shifted exposures, which "
                + "were moved onto the others. Check their astrometry.";
        }

        if (groups.Cropped > 0)
        {
            yield return $"{Prose.Count(groups.Cropped, "group")} came from a field so dense that it was cropped. A fast star "
                + "there may be in pieces.";
        }

        if (motions.NegativeParallaxes > 0)
        {
            yield return $"{Prose.Count(motions.NegativeParallaxes, "fast source")} with a significantly negative "
                + "parallax may be spurious.";
        }
    }
}
