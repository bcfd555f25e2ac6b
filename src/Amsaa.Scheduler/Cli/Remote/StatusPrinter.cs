using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>Live portfolios for people. What needs a person comes last, where it stays on the screen.</summary>
internal static class StatusPrinter
{
    public static void WriteList(PortfolioSummary[] portfolios)
    {
        if (portfolios is [])
        {
            Terminal.Out.Say("There are no portfolios to list. Give the daemon one with amsaa define.");
            return;
        }

        Terminal.WriteTable(["Portfolio", "Status", "Running", "Profit", "Expected"], portfolios.Select(Cells));
        WriteAttention([.. portfolios.SelectMany(item => item.Attention.Select(line => $"{item.Id}: {line}"))]);
    }

    public static void WritePortfolio(PortfolioView portfolio)
    {
        string version = $"version {portfolio.Version} (revision {portfolio.Revision})";
        Terminal.Heading($"{UserText.Quote(portfolio.Id)} is {SentenceParts.Word(portfolio.Status)}, at {version}.");
        string outlook = portfolio.ExpectedProfit is { } expected ? $" Expected in the end: {Money(expected)}." : "";
        Terminal.Out.Say($"Profit so far: {Money((double)portfolio.Profit)}.{outlook}");
        Terminal.WriteTable(["Lab", "State", "Project", "Task", "Due"], LabRows(portfolio));
        Terminal.WriteTable(
            ["Project", "Status", "Task", "Profit", "Notes"], portfolio.Projects.Select(Cells), rightAligned: 3);
        if (portfolio.Proposal is { } proposal && proposal.Start.Count + proposal.Alternatives.Count > 0)
        {
            WriteProposal(proposal);
        }

        WriteAttention(portfolio.Attention);
    }

    public static string Describe(IReadOnlyList<PossibleStart> starts)
    {
        IEnumerable<string> tasks = starts.Select(start =>
            $"{UserText.Quote(start.Task)} of {UserText.Quote(start.Project)} in {UserText.Quote(start.Lab)}");
        return $"Start {string.Join(", ", tasks.DefaultIfEmpty("nothing"))}";
    }

    private static string Money(double? amount) => amount is { } known ? NumberText.Money(known) : "";

    private static string[] Cells(PortfolioSummary summary) =>
    [
        summary.Id,
        summary.Status is { } status ? SentenceParts.Word(status) : "damaged",
        $"{summary.Running}",
        Money((double?)summary.Profit),
        Money(summary.ExpectedProfit),
    ];

    private static IEnumerable<string[]> LabRows(PortfolioView portfolio)
    {
        var attemptsByCommand = portfolio.Projects
            .SelectMany(project => project.Attempts.Select(attempt => (Project: project, Attempt: attempt)))
            .ToLookup(work => work.Attempt.CommandId);
        foreach (LabView lab in portfolio.Labs)
        {
            (ProjectView? project, AttemptView? attempt) = attemptsByCommand[lab.CommandId ?? ""].FirstOrDefault();
            string state = LabActivities.Of(lab, attempt) switch
            {
                LabActivity.Down when lab.Until is { } until => $"down until {ReportedTimes.Show(until)}",
                LabActivity.Running => "busy",
                var activity => SentenceParts.Word(activity),
            };
            string due = attempt?.DueAt is { } time ? ReportedTimes.Show(time) : "";
            yield return [lab.Id.Value, state, project?.Id.Value ?? "", attempt?.Task.Value ?? "", due];
        }
    }

    private static string[] Cells(ProjectView project) =>
    [
        project.Id.Value,
        SentenceParts.Word(project.Status),
        project.CurrentTask?.Value ?? "",
        Money((double)project.Profit),
        string.Join("; ", NotesOn(project)),
    ];

    private static IEnumerable<string> NotesOn(ProjectView project)
    {
        if (project.Pin is { } pin)
        {
            yield return pin.Lab is null ? $"{pin.Task} is pinned" : $"{pin.Task} is pinned to {pin.Lab}";
        }

        if (project.DeclinedBy.Count > 0)
        {
            yield return $"declined by {string.Join(", ", project.DeclinedBy)}";
        }

        if (project.Attempts is [.., { Result: { } result } last])
        {
            yield return $"{last.Task}: {last.Outcome ?? SentenceParts.Word(result)}";
        }
    }

    private static void WriteProposal(ProposalView proposal)
    {
        List<string[]> rows = [["Proposed", Describe(proposal.Start), ""]];
        foreach (RunnerUp other in proposal.Alternatives)
        {
            string loss = other.GivesUp is { } amount ? NumberText.Money(amount, other.StandardError) : "not known";
            rows.Add(["Or", Describe(other.Start), other.TooCloseToCall ? $"{loss} (too close to call)" : loss]);
        }

        Terminal.Out.WriteLine();
        Terminal.Heading($"Proposal {proposal.Version}");
        Terminal.WriteTable(["", "Choice", "Gives up"], rows);
        Terminal.Note($"Answer it with accept or reject, and --proposal {proposal.Version}.");
    }

    private static void WriteAttention(IReadOnlyList<string> lines)
    {
        Terminal.Out.WriteLine();
        if (lines.Count == 0)
        {
            Terminal.Out.Say("Nothing needs attention.");
            return;
        }

        Terminal.Heading("Needs attention");
        Terminal.Out.SayEach(lines.Select(line => $"  {line}"), Color.Yellow);
    }
}
