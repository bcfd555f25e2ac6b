using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli;

/// <summary>What the figures for a file leave out, when it starts from work under way or needs approvals.</summary>
internal static class InitialProgressNotes
{
    public static void Write(Portfolio portfolio)
    {
        if (Describe(portfolio) is { } progress)
        {
            Terminal.Note($"{progress} Profit counts the cost of running tasks, and nothing of those that are done.");
        }

        if (portfolio.RequireApproval)
        {
            Terminal.Note("The daemon would only propose its decisions. These figures take each as accepted at once.");
        }
    }

    /// <summary>A sentence, or null when no work had begun.</summary>
    public static string? Describe(Portfolio portfolio)
    {
        (int Count, string Noun, string State)[] facts =
        [
            (portfolio.Projects.Sum(project => project.Done.Length), "task", "done"),
            (portfolio.Projects.Count(project => project.Running is not null), "task", "running"),
            (portfolio.Projects.Count(project => project.HasEndedAtStart), "project", "over"),
        ];
        string clauses = string.Join(", ", facts
            .Where(fact => fact.Count > 0)
            .Select(fact => $"{NumberText.Count(fact.Count, fact.Noun)} {Verb(fact.Count)} {fact.State}"));
        return clauses.Length == 0 ? null : $"At the start, {clauses}.";

        static string Verb(int count) => count == 1 ? "is" : "are";
    }
}
