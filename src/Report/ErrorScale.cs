using Gaia.Xm.Core;

namespace Gaia.Xm.Report;

internal static class ErrorScale
{
    /// <summary>
    /// What the report's own radii, which suit Gaia, are multiplied by. The radius of assignment is the paper's 1″ for Gaia,
    /// and follows the errors of any other survey.
    /// </summary>
    public static double Of(XmSettings settings) => Math.Max(0.001, settings.Resolver.AssignRadiusArcsec);
}
