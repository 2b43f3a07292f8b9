using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>A change in brightness. The default value is steady.</summary>
/// <param name="Days">The period; or, for a nova, the time in which it fades by a factor e.</param>
/// <param name="Epoch">The time of a maximum, in days since J2010.0.</param>
internal readonly record struct LightCurve(double AmplitudeMag, double Days, double Epoch, bool IsNova)
{
    /// <summary>What to add to the source's magnitude.</summary>
    public double At(double time) =>
        AmplitudeMag == 0 || (IsNova && time < Epoch) ? 0
        : IsNova ? -AmplitudeMag * PortableMath.Exp((Epoch - time) / Days)
        : -AmplitudeMag * PortableMath.SinCosDegrees(360 * (time - Epoch) / Days).Cos;
}
