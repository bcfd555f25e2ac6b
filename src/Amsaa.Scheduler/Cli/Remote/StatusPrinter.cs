using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>Live portfolios for people. What needs a person comes last, where it stays on the screen.</summary>
internal sealed class StatusPrinter(IAnsiConsole console)
{
    public static string Starts(IReadOnlyList<PossibleStart> starts) => starts.Count == 0
        ? "Start nothing"
        : $"Start {string.Join(", ", starts.Select(start => $"{UserText.Quote(start.Task)} of {UserText.Quote(start.Project)} in {UserText.Quote(start.Lab)}"))}";

    public void Write(PortfolioSummary[] portfolios)
    {
        if (portfolios is [])
        {
            console.Say("There are no portfolios to list. Give the daemon one with amsaa define.");
            return;
        }

        Table table = Terminal.NewTable("Portfolio", "Status", "Running", "Profit", "Expected");
        foreach (PortfolioSummary one in portfolios)
        {
            table.AddPlainRow(one.Id, one.Status is { } status ? SentenceParts.Word(status) : "damaged", $"{one.Running}", Money((double?)one.Profit), Money(one.ExpectedProfit));
        }

        console.Write(table);
        WriteAttention([.. portfolios.SelectMany(one => one.Attention.Select(line => $"{one.Id}: {line}"))]);
    }

    public void Write(PortfolioView portfolio)
    {
        console.Say($"{UserText.Quote(portfolio.Id)} is {SentenceParts.Word(portfolio.Status)}, at version {portfolio.Version} (revision {portfolio.Revision}).", Terminal.Bold);
        console.Say($"Profit so far: {Money((double)portfolio.Profit)}.{(portfolio.ExpectedProfit is { } expected ? $" Expected in the end: {Money(expected)}." : "")}");
        WriteLabs(portfolio);
        WriteProjects(portfolio.Projects);
        if (portfolio.Proposal is { } proposal && proposal.Start.Count + proposal.Alternatives.Count > 0)
        {
            WriteProposal(proposal);
        }

        WriteAttention(portfolio.Attention);
    }

    private static string Money(double? amount) => amount is { } known ? NumberText.Money(known) : "";

    private static IEnumerable<string> NotesOn(ProjectView project)
    {
        if (project.Pin is { } pin)
        {
            yield return $"{pin.Task} is pinned{(pin.Lab is null ? "" : $" to {pin.Lab}")}";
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

    private void WriteLabs(PortfolioView portfolio)
    {
        var running = portfolio.Projects.SelectMany(project => project.Attempts.Select(attempt => (Project: project.Id, Attempt: attempt))).ToLookup(work => work.Attempt.CommandId);
        Table table = Terminal.NewTable("Lab", "State", "Project", "Task", "Due");
        foreach (LabView lab in portfolio.Labs)
        {
            (ProjectId? project, AttemptView? attempt) = running[lab.CommandId ?? ""].FirstOrDefault();
            string state = LabActivities.Of(lab, attempt) switch
            {
                LabActivity.Down when lab.Until is { } until => $"down until {ReportedTimes.Show(until)}",
                LabActivity.Running => "busy",
                var activity => SentenceParts.Word(activity),
            };
            table.AddPlainRow(lab.Id.Value, state, project?.Value ?? "", attempt?.Task?.Value ?? "", attempt?.DueAt is { } due ? ReportedTimes.Show(due) : "");
        }

        console.Write(table);
    }

    private void WriteProjects(IReadOnlyList<ProjectView> projects)
    {
        Table table = Terminal.NewTable("Project", "Status", "Task", "Profit", "Notes");
        table.Columns[3].RightAligned();
        foreach (ProjectView project in projects)
        {
            table.AddPlainRow(project.Id.Value, SentenceParts.Word(project.Status), project.CurrentTask?.Value ?? "", Money((double)project.Profit), string.Join("; ", NotesOn(project)));
        }

        console.Write(table);
    }

    private void WriteProposal(ProposalView proposal)
    {
        Table table = Terminal.NewTable("", "Choice", "Gives up").AddPlainRow("Proposed", Starts(proposal.Start), "");
        foreach (RunnerUp other in proposal.Alternatives)
        {
            string loss = other.GivesUp is { } amount ? NumberText.Money(amount, other.StandardError) : "not known";
            table.AddPlainRow("Or", Starts(other.Start), other.TooCloseToCall ? $"{loss} (too close to call)" : loss);
        }

        console.WriteLine();
        console.Say($"Proposal {proposal.Version}", Terminal.Bold);
        console.Write(table);
        console.Say($"Answer it with accept or reject, and --proposal {proposal.Version}.", Color.Grey);
    }

    private void WriteAttention(IReadOnlyList<string> lines)
    {
        console.WriteLine();
        console.Say(lines.Count == 0 ? "Nothing needs attention." : "Needs attention", lines.Count == 0 ? Style.Plain : Terminal.Bold);
        foreach (string line in lines)
        {
            console.Say($"  {line}", Color.Yellow);
        }
    }
}
