using System.CommandLine;
using Gaia.Xm.Core;
using Gaia.Xm.Ingest;

namespace Gaia.Xm.Cli;

internal sealed class SettingsCommand : Verb
{
    private readonly Option<string> profile;

    public SettingsCommand()
        : base("settings", "List every setting, with its value and meaning.", "gaia-xm settings",
            "gaia-xm settings --profile ztf") =>
        profile = HasText("--profile", "gaia|ztf|rubin|neowise|generic|FILE.toml", "Whose values to show; gaia's by default.");

    public override void Run(Call call)
    {
        var chosen = SurveyProfile.Load(call.Get(profile) ?? "gaia");
        var values = SettingKeys.Describe(Profiles.Named(chosen.Layout.Profile)!.With(chosen.Settings));
        foreach (var key in SettingKeys.All)
        {
            call.Say($"{key.Name} = {values[key.Name]}\n    {key.About.Meaning}");
        }
    }
}
