using System.Globalization;
using System.Runtime.CompilerServices;

namespace Gaia.Xm.Core;

/// <summary>What an error is worked out from. A row uses the first of these that it has and that has a law.</summary>
public enum ErrorBasis : byte
{
    /// <summary>The row's own position error.</summary>
    Stated,
    MagError,
    Mag,
    Nothing,
}

/// <summary>
/// The errors of one kind of row: the root of floor² + (scale × x)². For a position they are mas. x is the stated error, the
/// magnitude's error, or 10^(slope × (mag − 20)).
/// </summary>
public sealed record ErrorLaw(ErrorBasis From, double Floor, double Scale = 0)
{
    private const double PivotMag = 20, Ln10 = 2.302585092994046;

    private static readonly string[] Bases = ["stated", "mag_error", "mag", "nothing"];

    /// <summary>The profile by which the rows were read; empty for any.</summary>
    public string Survey { get; init; } = "";

    /// <summary>Null for any band that has no law of its own.</summary>
    public Band? Band { get; init; }

    public double Slope { get; init; } = 0.4;

    /// <summary>The law is not followed beyond this error, where it was never measured.</summary>
    public double Most { get; init; } = double.PositiveInfinity;

    /// <summary>The error across scan over that along scan, where a row states neither.</summary>
    public double Across { get; init; } = 1;

    /// <summary>As in <c>survey=ztf band=zg from=mag_error floor=30 scale=900</c>.</summary>
    /// <exception cref="FormatException">The text is no such law.</exception>
    public static ErrorLaw Parse(string text)
    {
        var law = new ErrorLaw(ErrorBasis.Nothing, 0);
        foreach (string part in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            law = part.Split('=', 2) switch
            {
                ["survey", var name] when SurveyKinds.Named(name) != SurveyKind.Unnamed => law with { Survey = name },
                ["band", var name] => law with { Band = new(BitConverter.ToUInt64([.. Unescaped(name), .. new byte[8]])) },
                ["from", var name] when Bases.Contains(name) => law with { From = (ErrorBasis)Array.IndexOf(Bases, name) },
                ["floor", var value] => law with { Floor = Number(value, 0, 1e5) },
                ["scale", var value] => law with { Scale = Number(value, 0, 1e30) },
                ["slope", var value] => law with { Slope = Number(value, 0, 1) },
                ["most", var value] => law with { Most = Number(value, 1e-6, 1e9) },
                ["across", var value] => law with { Across = Number(value, 0.01, 100) },
                _ => throw new FormatException(part),
            };
        }

        return law.Floor > 0 || (law.Scale > 0 && law.From != ErrorBasis.Nothing) ? law : throw new FormatException(text);

        static double Number(string digits, double least, double most) =>
            double.Parse(digits, CultureInfo.InvariantCulture) is var number && number >= least && number <= most
                ? number
                : throw new FormatException(digits);

        static byte[] Unescaped(string name) =>
            System.Web.HttpUtility.UrlDecodeToBytes(name) is { Length: <= 8 } bytes ? bytes : throw new FormatException(name);
    }

    public override string ToString() => string.Join(' ', new[]
    {
        Survey.Length > 0 ? $"survey={Survey}" : null,
        Band is { } band ? $"band={Escaped(band)}" : null,
        $"from={WordFor(From)}",
        Part("floor", Floor, true),
        Part("scale", Scale, Scale > 0),
        Part("slope", Slope, Scale > 0 && From == ErrorBasis.Mag),
        Part("most", Most, double.IsFinite(Most)),
        Part("across", Across, Across != 1),
    }.OfType<string>());

    [Experimental("GaiaXmInternal")]
    public static string WordFor(ErrorBasis basis) => Bases[(int)basis];

    [Experimental("GaiaXmInternal")]
    public static double Faintness(double mag, double slope) => PortableMath.Exp(slope * Ln10 * (mag - PivotMag));

    /// <summary>The square of the error, given the value that <see cref="From"/> names.</summary>
    [Experimental("GaiaXmInternal")]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double VarianceAt(double value)
    {
        double term = Scale == 0 ? 0 : Scale * (From == ErrorBasis.Mag ? Faintness(value, Slope) : value);
        return double.MinNative(Floor * Floor + term * term, Most * Most);
    }

    private static string? Part(string name, double value, bool matters) =>
        matters ? string.Create(CultureInfo.InvariantCulture, $"{name}={value}") : null;

    private static string Escaped(Band band) => string.Concat(BitConverter.GetBytes(band.Code).TakeWhile(letter => letter != 0)
        .Select(letter => char.IsAsciiLetterOrDigit((char)letter) ? $"{(char)letter}" : $"%{letter:x2}"));
}
