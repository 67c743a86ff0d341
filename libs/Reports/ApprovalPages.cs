using ShockPlatform.Contracts.V1;
using ShockPlatform.Reports.Layout;

namespace ShockPlatform.Reports;

/// <summary>Who decided on a run, and who wrote its inputs, in words.</summary>
internal static class ApprovalPages
{
    /// <summary>As in "withdrawn by ann at 2026-10-02 09:15:00 UTC. The tape was stale."</summary>
    public static string Sentence(Decision decision)
    {
        string successor =
            decision.SuccessorId.Length > 0 ? $", in favour of run {decision.SuccessorId}" : "";
        return $"{Display.Name(decision.State)} by {decision.DecidedBy} at {Display.Time(decision.Time)} UTC{successor}. {decision.Comment}".TrimEnd();
    }

    public static void WriteAuthors(Run run, Page page)
    {
        if (run.Authors.Count == 0)
        {
            return;
        }

        page.Heading("Who wrote the inputs");
        IEnumerable<InputAuthor> rows = run
            .Authors.GroupBy(author => (author.Input, author.Name))
            .Select(acts => new InputAuthor(acts.First())
            {
                Act = string.Join(" and ", acts.Select(author => author.Act)),
            });
        page.Show(
            new Table<InputAuthor>("Authors", rows)
                .Text("Input", author => author.Input)
                .Text("was", author => author.Act)
                .Text("by", author => author.Name)
        );
    }
}
