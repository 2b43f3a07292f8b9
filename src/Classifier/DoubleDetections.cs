using Gaia.Xm.Core;

namespace Gaia.Xm.Classifier;

/// <summary>
/// Torra et al. (2021), Sect. 3: pairs two detections of one scan that are a few pixels apart, and so very likely one
/// star. It reuses its buffers, so each thread needs its own.
/// </summary>
public sealed class DoubleDetections(XmSettings settings)
{
    /// <summary>
    /// In a scan of up to so many detections, trying every pair is the quickest way to find that none is close.
    /// </summary>
    private const int Few = 24;

    private readonly DoubleSettings rule = settings.Doubles;
    private readonly double pixelArcsec = Math.Max(settings.Doubles.AlPixelMas, settings.Doubles.AcPixelMas) / 1000;
    private readonly Scans scans = new(settings);
    private readonly BoxGrid primaries = new();
    private readonly List<long> byBrightness = [];

    /// <param name="partners">Receives, for each detection, the index of the brighter one that it doubles, or −1.</param>
    public void Pair(in DetectionGroup group, Span<int> partners)
    {
        partners[..group.Count].Fill(-1);
        if (!rule.Enabled)
        {
            return;
        }

        scans.Load(group.Detections);
        for (int scan = 0; scan < scans.Count && scans.Count < group.Count; scan++)
        {
            var members = scans[scan];
            if (members.Length > 1 && settings.For(group.Detections[members[0]].Survey).Doubles.Enabled
                && (members.Length > Few || AnyClose(group, members)))
            {
                PairScan(group, members, partners);
            }
        }
    }

    /// <summary>A key that sorts by magnitude, those with none last, and then by index.</summary>
    private static long BrightnessKey(float mag, int index)
    {
        int bits = BitConverter.SingleToInt32Bits(float.IsNaN(mag) ? float.PositiveInfinity : mag);
        return SortKeys.Of(bits < 0 ? bits ^ int.MaxValue : bits, index);
    }

    private bool AnyClose(in DetectionGroup group, ReadOnlySpan<int> members)
    {
        double widest = Math.Max(rule.BrightPixels, rule.FaintPixels) * pixelArcsec * Angles.RadiansPerArcsec;
        for (int i = 1; i < members.Length; i++)
        {
            foreach (int other in members[..i])
            {
                double squared = (group.Directions[members[i]] - group.Directions[other]).LengthSquared;
                if (squared <= widest * widest)
                {
                    var (first, second) = (group.Detections[members[i]].Mag, group.Detections[other].Mag);
                    double pixels = Math.Max(rule.ThresholdPixels(first), rule.ThresholdPixels(second));
                    if (Math.Sqrt(squared) * Angles.ArcsecPerRadian <= pixels * pixelArcsec)
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    /// <summary>Brightest first, each detection doubles the nearest primary within the threshold, or becomes a primary.</summary>
    private void PairScan(in DetectionGroup group, ReadOnlySpan<int> members, Span<int> partners)
    {
        byBrightness.Clear();
        foreach (int index in members)
        {
            if (!group.Detections[index].IsSuspect && !group.Detections[index].Has(DetectionTraits.Forced))
            {
                byBrightness.Add(BrightnessKey(group.Detections[index].Mag, index));
            }
        }

        byBrightness.Sort();
        primaries.Reset(4 * Math.Max(rule.FaintPixels, 1) * pixelArcsec, members.Length);
        var plane = TangentPlane.At(group.Detections[members[0]].Ra, group.Detections[members[0]].Dec);
        foreach (long key in byBrightness)
        {
            int index = SortKeys.IndexIn(key);
            var (x, y) = plane.Project(group.Directions[index]);
            double nearest = double.MaxValue;
            foreach (int primary in primaries.Overlapping(PlaneBox.Around(x, y)))
            {
                double pixels = PixelsApart(group.Detections[primary], group.Directions[index]);
                if (pixels <= rule.ThresholdPixels(group.Detections[primary].Mag) && pixels < nearest)
                {
                    (nearest, partners[index]) = (pixels, primary);
                }
            }

            if (partners[index] < 0)
            {
                double reach = rule.ThresholdPixels(group.Detections[index].Mag) * pixelArcsec + 1e-6;
                primaries.Add(index, PlaneBox.Around(x, y, reach));
            }
        }
    }

    private double PixelsApart(in Detection primary, Vector3D other)
    {
        var (east, north) = TangentPlane.At(primary.Ra, primary.Dec).Project(other);
        bool oriented = float.IsFinite(primary.ScanAngle);
        var (sin, cos) = PortableMath.SinCosDegrees(oriented ? primary.ScanAngle : 0);
        double along = (east * sin + north * cos) / rule.AlPixelMas;
        double across = (east * cos - north * sin) / (oriented ? rule.AcPixelMas : rule.AlPixelMas);
        return 1000 * Math.Sqrt(along * along + across * across);
    }
}
