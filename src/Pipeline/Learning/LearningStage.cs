using Gaia.Xm.Core;
using Gaia.Xm.Learner;
using Gaia.Xm.Streams;

namespace Gaia.Xm.Pipeline;

/// <summary>
/// Learns each survey from a sample of its candidates, and settles the settings of the sky stage. It is one share.
/// </summary>
internal sealed class LearningStage(ITransport transport, Cycle cycle, Job job)
{
    private readonly CycleState state = cycle.Round!.State;

    public ShareDone Work(ShareDone share)
    {
        job.Advance(Stages.Names[Stages.Learn], 0, 1, 0);
        var (opened, given) = (cycle.Opened, CycleSettings.GivenKeys(cycle.Opened));
        SurveyKind[] surveys = [.. state.Calendar.Surveys];
        string[] each = [.. surveys.Select(survey => opened.Profile.Length > 0 ? opened.Profile : survey.Profile())];
        string leading = SurveyKinds.Leading(each) ?? cycle.FirstProfile;
        var settings =
            Shared(CycleSettings.Given(opened, leading), [.. each.Select(profile => CycleSettings.Given(opened, profile))]);
        var findings = new Findings { Settings = SettingKeys.Describe(settings) };
        long end = 0;
        if (settings.Survey.Learn)
        {
            var studies = surveys.Zip(each).Select(pair =>
            {
                var sample = new Sample(transport, state.Candidates, pair.First,
                    state.Calendar.LastDayOf(pair.First)!.Value, settings.Survey.SampleDetections);
                var study = new SurveyStudy(pair.First, sample.Draw(), CycleSettings.Given(opened, pair.Second), given);
                end = Math.Max(end, sample.End);
                return study;
            }).ToList();
            findings = new LearntSettings(settings, given, leading == "gaia")
                .Draw(studies, opened.CatalogueSources > 0 ? ShowCatalogue : null);
        }

        job.Advance(Stages.Names[Stages.Learn], 1, 1, findings.Sampled);
        return share with { Findings = findings with { Profiles = [.. each.Prepend(leading).Distinct()] }, SampleEnd = end };
    }

    /// <summary>The leading profile's settings, with what the other surveys need of them.</summary>
    private XmSettings Shared(XmSettings leading, XmSettings[] all) => leading with
    {
        Survey = leading.Survey with
        {
            MaxOffsetArcsec = all.Append(leading).Max(each => each.Survey.MaxOffsetArcsec),
            BaselineYears = leading.Survey.BaselineYears > 0 ? leading.Survey.BaselineYears : state.Calendar.BaselineYears,
        },
        Doubles = leading.Doubles with { RepeatShare = all.Append(leading).Max(each => each.Doubles.RepeatShare) },
    };

    private void ShowCatalogue(CatalogueScatter scatter)
    {
        var cells =
            KeySet.Of(scatter.Stars.Select(star => CatalogueIntake.HomeOf(star)).Select(cell => new KeyRange(cell, cell)));
        transport.Scan(cycle.Opened.Catalogue, RowLayouts.Sources, cells, found => scatter.Add(found.Rows.Span));
    }
}
