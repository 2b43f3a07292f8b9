using System.Buffers;
using System.Text;

namespace Gaia.Xm.Pipeline.Tests;

/// <summary>What a follower sees of a survey.</summary>
internal static class Followed
{
    public static string Changes(this Survey survey, long since = 0)
    {
        var lines = new ArrayBufferWriter<byte>();
        foreach (var batch in History.Read(survey.Ledger.Transport, survey.Ledger.Refresh().Find(null), since))
        {
            JsonRows.WriteLines(batch, new(survey.Ledger.Transport, survey.Ledger.Find(null)), lines);
        }

        return Encoding.UTF8.GetString(lines.WrittenSpan);
    }
}
