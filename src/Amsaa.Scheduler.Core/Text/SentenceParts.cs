using System.Globalization;
using System.Text.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;

namespace Amsaa.Scheduler.Core.Text;

/// <summary>The parts that sentences are made of. What people wrote is made printable, and never cut short.</summary>
public static class SentenceParts
{
    public static string Quoted(string text) => $"\"{UserText.Printable(text)}\"";

    public static string Quoted(IId id) => Quoted(id.Value);

    public static string TaskOf(ProjectId project, TaskId task) => $"task {Quoted(task)} of project {Quoted(project)}";

    public static string TaskInLab(ProjectId project, TaskId task, LabId lab) =>
        $"{TaskOf(project, task)} in lab {Quoted(lab)}";

    public static string Starts(IEnumerable<CommandedStart> starts) =>
        List(starts.Select(start => TaskInLab(start.Project, start.Task, start.Lab) + PinNote(start)));

    public static string Starts(IEnumerable<PossibleStart> starts) =>
        List(starts.Select(start => TaskInLab(start.Project, start.Task, start.Lab)));

    public static string List(IEnumerable<string> items) => items.ToArray() switch
    {
        [] => "nothing",
        [var only] => only,
        [.. var most, var last] => $"{string.Join(", ", most)} and {last}",
    };

    /// <summary>Booked money, with every digit.</summary>
    public static string Amount(decimal amount) =>
        amount.ToString("#,0.############################", CultureInfo.InvariantCulture);

    /// <summary>The API's word for it, with spaces.</summary>
    public static string Word(Enum value) =>
        JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()).Replace('-', ' ');

    /// <summary>A portfolio's status or a project's, as a label.</summary>
    public static string StatusName(Enum status) =>
        status is ProjectStatus.Held ? "On hold" : PortfolioFormat.Capital(Word(status));

    /// <summary>The subject of a sentence. It says how far the name can be believed.</summary>
    public static string Who(string actor) => actor.Split(':', 2) switch
    {
        [Actors.Daemon] => "The daemon",
        [Actors.CommandLine] => "Whoever started the daemon",
        [Actors.Http] => "Someone over HTTP",
        [Actors.Http, var name] => $"{Quoted(name)} (a claimed name)",
        ["key", var name] => $"The holder of the key {Quoted(name)}",
        ["oidc", var user] => $"The signed-in user {Quoted(user)}",
        ["amqp"] => "Someone on the broker",
        ["amqp", var user] => $"The broker's user {Quoted(user)}",
        _ => Quoted(actor),
    };

    /// <summary>The work that a project had behind it when it joined the portfolio.</summary>
    public static IEnumerable<(TaskId Task, Outcome Outcome)> DoneBefore(Project project) =>
        project.Done.Select((outcome, task) => (project.Tasks[task].Id, project.Tasks[task].Outcomes[outcome]));

    internal static string PinNote(CommandedStart start) => start.Pinned is true ? " (pinned)" : "";

    /// <summary>What follows "is down".</summary>
    internal static string Until(DateTimeOffset? back) =>
        back is { } time ? $" until {ReportedTimes.Show(time)}" : ", with no return date";

    internal static string CostOf(OverrideCost cost) => NumberText.Money(cost.Mean, cost.High - cost.Mean);
}
