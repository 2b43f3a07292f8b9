namespace Gaia.Xm.Core.Tests;

public class SettingKeysTests
{
    [Theory]
    [InlineData("match.radius", "5", "Did you mean match.radius_arcsec?")]
    [InlineData("match.radius_arcsec", "five", "a number from")]
    [InlineData("match.radius_arcsec", "NaN", "a number from")]
    [InlineData("match.radius_arcsec", "0.1", "match.radius_arcsec")]
    [InlineData("match.crop_above", "2.5", "whole number")]
    [InlineData("match.crop_radii_arcsec", "2,3", "must fall")]
    [InlineData("doubles.enabled", "maybe", "true or false")]
    [InlineData("model", "dbscan", "likelihood or edr3")]
    public void A_bad_setting_is_refused_with_the_cause(string key, string value, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Profiles.Gaia.With(key, value)).Message);

    [Fact]
    public void A_change_leaves_the_profile_alone()
    {
        Assert.Equal(6, Profiles.Gaia.With("match.radius_arcsec", "6").Match.RadiusArcsec);
        Assert.Equal(5, Profiles.Gaia.Match.RadiusArcsec);
    }

    [Theory]
    [InlineData("ztf")]
    [InlineData("neowise")]
    [InlineData("generic")]
    public void Settings_survive_being_stored_as_text(string profile)
    {
        var stored = SettingKeys.Describe(Profiles.Named(profile)!);

        Assert.NotEqual(stored, SettingKeys.Describe(Profiles.Gaia));
        Assert.Equal(stored, SettingKeys.Describe(Profiles.Gaia.With(stored)));
    }
}
