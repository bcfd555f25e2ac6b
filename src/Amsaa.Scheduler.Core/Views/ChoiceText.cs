using Amsaa.Portfolios.Model;

namespace Amsaa.Scheduler.Core.Views;

/// <summary>Words for the choices that a decision weighed, and for the capacity that it priced.</summary>
public static class ChoiceText
{
    /// <summary>Tells an alternative by how it differs from the choice, since most of the two is alike.</summary>
    /// <param name="list">Names some projects.</param>
    public static string Contrast(
        IReadOnlyList<ProjectId> chosen, IReadOnlyList<ProjectId> other, Func<ProjectId[], string> list) =>
        (other.Except(chosen).ToArray(), chosen.Except(other).ToArray()) switch
        {
            _ when other is [] => "Start nothing",
            ([], []) => "Use other labs",
            ([], var left) => $"Hold back {list(left)}",
            (var added, []) => $"{(chosen is [] ? "Start" : "Also start")} {list(added)}",
            var (added, left) => $"Start {list(added)} instead of {list(left)}",
        };

    /// <summary>What follows "One more".</summary>
    /// <param name="name">A kind of lab, which may be empty, or a resource.</param>
    public static string Capacity(bool isLab, string name) => isLab ? $"{name} lab".TrimStart() : $"unit of {name}";
}
