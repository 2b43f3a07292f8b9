using System.Runtime.CompilerServices;
using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Torra et al. (2021), Sect. 3: the kinds that show in a detection's own windows. A missing value rejects nothing.
/// </summary>
internal static class WindowRules
{
    /// <summary>Bright on board, but without the saturated samples that a bright star leaves.</summary>
    public static bool IsPhantom(in Detection detection, ClassifierSettings settings) =>
        detection.Has(DetectionTraits.SmUnsaturated) && detection.Mag < settings.PhantomMag;

    /// <summary>Rather bright in the sky mapper, with very little signal in the astrometric CCDs.</summary>
    public static bool IsCosmicRay(in Detection detection, ClassifierSettings settings) =>
        detection.AfMag - detection.Mag > settings.CosmicRayFadeMag && detection.Mag < settings.CosmicRayMag;

    /// <summary>No point-like signal in the window's core, and no close pair either. Saturation excuses any shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HasOddProfile(in Detection detection, ClassifierSettings settings)
    {
        var window = detection.Window;
        if (!window.IsKnown || detection.Has(DetectionTraits.SmSaturated))
        {
            return false;
        }

        bool point = window.PointShare >= settings.PointShare && window.PointOffset <= settings.WindowCore;
        bool pair = window.PairShare >= settings.PairShare
            && (window.PairOffset <= settings.WindowCore
                || window.PairSeparationMas < settings.ClosePairMas + GaiaTransit.AlPixelMas / 4);
        return !point && !pair;
    }
}
