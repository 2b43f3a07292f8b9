using Gaia.Xm.Core;

namespace Gaia.Xm.Simulator;

/// <summary>
/// Gaia's nominal scanning law over the 1038 days of EDR3. It stands in for the other laws that held before 2014-09-25.
/// The attitude is tabulated every three hours, less its steady spin, so that a transit costs two interpolations and no search.
/// </summary>
internal static class ScanningLaw
{
    /// <summary>2014-07-25 and 2017-05-28, in days since J2010.0.</summary>
    public const double Start = 1666.5, End = 2704.5;

    public const double BasicAngleDegrees = 106.5;

    private const double StepDays = 0.125, SolarAspectDegrees = 45, PrecessionSpeed = 4.220745, Obliquity = 23.4392794;
    private const double SpinDegreesPerDay = 2.906967072617e-4 * MissionTime.SecondsPerDay / Angles.RadiansPerDegree;

    /// <summary>The phases hold at JD 2456536.5. The spin phase was reset in early February 2017.</summary>
    private const double Epoch = 1339, PrecessionAtEpoch = 52.66, SpinAtEpoch = 339.50, LateSpinAtEpoch = 256.99, Reset = 2592;

    /// <summary>Bounds, in radians, on the field's half height and on the spin axis's motion in a step.</summary>
    private const double HalfField = 1460 * Angles.RadiansPerArcsec, AxisStep = 4.5 * StepDays * Angles.RadiansPerDegree;

    private static readonly (Vector3D[] Axes, Frame[] Frames) Table = Tabulate();

    /// <summary>Replaces the list with a direction's transits between two times, data gaps or not, in time order.</summary>
    public static void FindTransits(Vector3D direction, List<Transit> transits, double from = Start, double to = End)
    {
        transits.Clear();
        var axes = Table.Axes;
        int last = (int)((Math.Min(to, End) - Start) / StepDays);
        (int Step, double Azimuth) known = (-1, 0);
        for (int step = (int)((Math.Max(from, Start) - Start) / StepDays); step < last;)
        {
            double height = direction.Dot(axes[step]);
            int clear = (int)((Math.Abs(height) - HalfField) * (1 / AxisStep));
            if (clear < 1)
            {
                AddCrossings(direction, step, height, ref known, transits);
            }

            step += Math.Max(1, clear);
        }
    }

    /// <param name="known">The azimuth last worked out, which the next step starts from.</param>
    private static void AddCrossings(
        Vector3D direction, int step, double height, ref (int Step, double Azimuth) known, List<Transit> transits)
    {
        Vector3D axis = Table.Axes[step], drift = Table.Axes[step + 1] - axis;
        double rise = direction.Dot(drift);
        if (Math.Min(height, height + rise) > HalfField || Math.Max(height, height + rise) < -HalfField)
        {
            return;
        }

        double start = Start + step * StepDays;
        double azimuth = known.Step == step ? known.Azimuth : Table.Frames[step].AzimuthOf(direction);
        known = (step + 1, Table.Frames[step + 1].AzimuthOf(direction));
        double swept = Angles.WrapRa(azimuth - known.Azimuth);
        azimuth -= start < Reset ? SpinAtEpoch : LateSpinAtEpoch;
        for (int field = 0; field < 2; field++)
        {
            double part = Angles.WrapRa(azimuth - (0.5 - field) * BasicAngleDegrees) / swept;
            double acArcsec = (height + part * rise) * Angles.ArcsecPerRadian;
            var transit = new Transit(start + part * StepDays, field, acArcsec, axis + drift * part);
            if (part < 1 && transit.IsInField)
            {
                transits.Add(transit);
            }
        }
    }

    private static (Vector3D[], Frame[]) Tabulate()
    {
        const int First = (int)((Start - Epoch) / StepDays), Count = (int)((End - Start) / StepDays) + 1;
        var (axes, frames) = (new Vector3D[Count], new Frame[Count]);
        var (sinAspect, cosAspect) = PortableMath.SinCosDegrees(SolarAspectDegrees);
        double precession = PrecessionAtEpoch, spin = 0, sun = SunLongitude(Epoch);
        for (int step = 0; step < First + Count; step++)
        {
            if (step >= First)
            {
                var (sin, cos) = PortableMath.SinCosDegrees(spin);
                axes[step - First] = ToIcrs(new(0, 0, 1), sun, precession);
                frames[step - First] = new(ToIcrs(new(cos, sin, 0), sun, precession), ToIcrs(new(-sin, cos, 0), sun, precession));
            }

            // Simpson's rule on Runge and Kutta's fourth-order step, with the Sun's longitude as the variable.
            double advance = SunLongitude(Epoch + (step + 1) * StepDays) - sun;
            double k1 = Rate(precession), k2 = Rate(precession + advance * k1 / 2), k3 = Rate(precession + advance * k2 / 2);
            double turn = advance * (k1 + 2 * k2 + 2 * k3 + Rate(precession + advance * k3)) / 6;
            double meanSine = (Sin(precession) + 4 * Sin(precession + advance * (k1 + k2) / 4) + Sin(precession + turn)) / 6;
            spin += SpinDegreesPerDay * StepDays - turn * cosAspect - advance * sinAspect * meanSine;
            (precession, sun) = (precession + turn, sun + advance);
        }

        return (axes, frames);

        static double Sin(double degrees) => PortableMath.SinCosDegrees(degrees).Sin;

        double Rate(double phase)
        {
            var (sin, cos) = PortableMath.SinCosDegrees(phase);
            return (Math.Sqrt(PrecessionSpeed * PrecessionSpeed - cos * cos) + cosAspect * sin) / sinAspect;
        }
    }

    /// <summary>The nominal Sun's, in degrees.</summary>
    private static double SunLongitude(double time)
    {
        const double Eccentricity = 0.01671;
        double days = time + MissionTime.JulianDateAtZero - 2451545;
        var (sin, cos) = PortableMath.SinCosDegrees(357.529 + 0.98560020 * days);
        return 280.4665 - 20.49122 / 3600 + 0.98560903 * days
            + Eccentricity * sin * (2 + 2.5 * Eccentricity * cos) / Angles.RadiansPerDegree;
    }

    private static Vector3D ToIcrs(Vector3D v, double sun, double precession) =>
        v.TurnedAboutY(90 - SolarAspectDegrees).TurnedAboutX(precession - 90).TurnedAboutZ(sun).TurnedAboutX(Obliquity);

    /// <summary>The spacecraft's x and y axes, less the spin phase at the epoch.</summary>
    private readonly record struct Frame(Vector3D X, Vector3D Y)
    {
        public double AzimuthOf(Vector3D direction) => PortableMath.Atan2Degrees(direction.Dot(Y), direction.Dot(X));
    }
}
