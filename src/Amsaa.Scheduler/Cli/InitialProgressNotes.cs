using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli;

/// <summary>What the figures for a file leave out, when it starts from work under way or needs approvals.</summary>
internal static class InitialProgressNotes
{
    public static void Write(IAnsiConsole console, Portfolio portfolio)
    {
        if (Describe(portfolio) is { } work)
        {
            console.Say($"At the start, {work}. Profit counts the cost of running tasks, and nothing of those that are done.", Color.Grey);
        }

        if (portfolio.RequireApproval)
        {
            console.Say("The daemon would only propose its decisions. These figures take each as accepted at once.", Color.Grey);
        }
    }

    /// <summary>Null when no work had begun.</summary>
    public static string? Describe(Portfolio portfolio)
    {
        (int Count, string Noun, string State)[] facts =
        [
            (portfolio.Projects.Sum(project => project.Done.Length), "task", "done"),
            (portfolio.Projects.Count(project => project.Running is not null), "task", "running"),
            (portfolio.Projects.Count(project => project.HasEndedAtStart), "project", "over"),
        ];
        string[] said = [.. facts.Where(fact => fact.Count > 0).Select(fact => $"{NumberText.Count(fact.Count, fact.Noun)} {(fact.Count == 1 ? "is" : "are")} {fact.State}")];
        return said is [] ? null : string.Join(", ", said);
    }
}
