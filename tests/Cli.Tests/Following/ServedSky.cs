using System.Globalization;
using System.Text.RegularExpressions;
using Gaia.Xm.Cli.Tests.Service;
using static Gaia.Xm.Cli.Tests.Xm;

namespace Gaia.Xm.Cli.Tests;

/// <summary>
/// A running worker with stars across ra 0 and round the north pole, some of them in a catalogue, and one fast star. The earliest
/// night comes last, which retires the identifiers of new sources.
/// </summary>
public sealed class ServedSky : IDisposable
{
    private readonly Scratch scratch = new();

    public ServedSky()
    {
        var random = new Random(1);
        double Spread(double arcsec) => arcsec * (random.NextDouble() - 0.5);
        var stars = Enumerable.Range(0, 300)
            .Select(n => TangentPlane.At(0, n % 2 * 90).DirectionAt(Spread(3000), Spread(3000)).ToRaDec()).ToArray();
        string Night(int night) => "transit_id,time,ra,dec,mag,band\n" + string.Concat(stars
            .Select(star => TangentPlane.At(star.Ra, star.Dec).DirectionAt(Spread(0.2), Spread(0.2)).ToRaDec())
            .Append((Ra: 200.1, Dec: -33.3 + night * 7 / 3600.0))
            .Select((at, n) => string.Create(
                CultureInfo.InvariantCulture, $"{1000 * night + n},{1500 + 300 * night},{at.Ra},{at.Dec},{12 + n % 7},g\n")));

        string catalogue =
            string.Concat(stars.Take(40).Select((star, n) => FormattableString.Invariant($"{n + 1},{star.Ra},{star.Dec}\n")));
        Do("init", Work, "--catalogue", scratch.Write("catalogue.csv", "source_id,ra,dec\n" + catalogue));
        Do(["ingest", Work, .. Enumerable.Range(1, 5).Select(night => scratch.Write($"{night}.csv", Night(night)))]);
        Do("work", Work, "--until-idle");
        Do("export", Work, "--out", scratch["before"], "--no-report");
        Do("ingest", Work, scratch.Write("0.csv", Night(0)));

        Worker = Running.GaiaXm("work", Work, "--serve", "127.0.0.1:0", "--metrics", "127.0.0.1:0");
        Worker.AwaitLine("segment_finished");
        Url = Regex.Match(Worker.Log, "(http://[^/]+)/scs").Groups[1].Value;
        Do("export", Work, "--out", scratch["after"], "--no-report", "--with-detections");
    }

    public string Work => scratch["work"];

    public string Url { get; }

    internal Running Worker { get; }

    public string this[string name] => scratch[name];

    public void Dispose()
    {
        Worker.Dispose();
        scratch.Dispose();
    }
}
