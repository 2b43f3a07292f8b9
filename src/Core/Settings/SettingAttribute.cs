namespace Gaia.Xm.Core;

/// <summary>
/// Documents a setting and bounds it. Its key is its section and its name in snake case, as in <c>match.radius_arcsec</c>.
/// A setting is a double, an int, a bool, or a list of doubles or of error laws.
/// </summary>
[Experimental("GaiaXmInternal")]
[AttributeUsage(AttributeTargets.Property)]
public sealed class SettingAttribute(string meaning, double min = 0, double max = double.MaxValue) : Attribute
{
    public string Meaning => meaning;

    public double Min => min;

    public double Max => max;
}
