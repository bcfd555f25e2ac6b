using System.CommandLine;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Web.Api;

namespace Amsaa.Scheduler.Cli.Remote;

internal sealed class ReportCommand : RemoteCommand
{
    private static readonly ActionField Id =
        new("reportId", FieldType.Text, "Give the same one to send a report again safely. [default: a new id]");

    private static readonly OrderedDictionary<string, ActionField[]> FieldsByType = ListFields();

    private readonly Argument<string> _type =
        new("type") { Description = $"One of {string.Join(", ", FieldsByType.Keys)}." };
    private readonly FieldOption[] _fields =
        [.. FieldsByType.Values.SelectMany(fields => fields).Distinct().Select(field => FieldOption.For(field))];

    public ReportCommand()
        : base("report", "Send a lab's report by hand.") =>
        Configure([_type, PortfolioOption, .. _fields.SelectMany(field => field.Options), ByOption]);

    protected override async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        JsonObject report = ReadReport(parsed);
        string route = $"{PortfolioRoute(parsed)}/reports{DaemonClient.Query(("by", UserName(parsed)))}";
        DaemonAnswer answer = await daemon.PostAsync(route, report, stop);
        return answer.Print<Acknowledgement>(parsed, stored => Terminal.Out.Say(stored.Repeat
            ? $"Nothing to do: report {UserText.Quote(stored.ReportId)} was stored at version {stored.Version}."
            : $"Stored report {UserText.Quote(stored.ReportId)} at version {stored.Version}."));
    }

    private static OrderedDictionary<string, ActionField[]> ListFields()
    {
        ActionField task = ActionField.Task with { Description = "The task's id." };
        ActionField lab = ActionField.Lab with { Description = "The lab's id." };
        ActionField outcome =
            ActionField.Outcome with { Description = "By default, the nearest modelled outcome with that result." };
        ActionField cost = ActionField.Cost with { Description = "What the task cost, or had cost when it was lost." };
        ActionField finishedAt = ActionField.FinishedAt with { Description = "When the task ended. [default: now]" };
        ActionField startedAt = ActionField.StartedAt with { Description = "When the task started. [default: now]" };
        ActionField expectedAt = new("expectedFinishAt", FieldType.Time, "When the task is now expected to end.");
        ActionField until = new("until", FieldType.Time, "When the lab is back, if that is known.");
        ActionField taskLost = new("taskLost", FieldType.Flag, "Give false if the lab's task will still end.");
        ActionField occurredAt = new("occurredAt", FieldType.Time, "When it happened. [default: now]");
        ActionField[] aboutTask = [Id, ActionField.Project, task, ActionField.CommandId];
        return new()
        {
            [CompletionReport.Type] = [.. aboutTask, ActionField.Success, outcome, cost, finishedAt],
            [StartReport.Type] = [.. aboutTask, startedAt],
            [DeclineReport.Type] = [.. aboutTask, occurredAt, ActionField.Reason],
            [FinishReport.Type] = [.. aboutTask, expectedAt, occurredAt, ActionField.Reason],
            [LabDownReport.Type] = [Id, lab, until, taskLost, cost, occurredAt, ActionField.Reason],
            [LabUpReport.Type] = [Id, lab, occurredAt, ActionField.Reason],
        };
    }

    private JsonObject ReadReport(ParseResult parsed)
    {
        string type = parsed.GetRequiredValue(_type);
        if (!FieldsByType.TryGetValue(type, out ActionField[]? allowed))
        {
            string advice = Suggestions.For(type, FieldsByType.Keys);
            throw new BadInputException($"Unknown type of report {UserText.Quote(type)}. {advice}");
        }

        // The daemon ignores fields that a type does not have, so the value would silently be lost.
        JsonObject report = FieldOption.ReadAll(_fields, parsed);
        string[] names = [.. allowed.Select(field => field.Name)];
        if (report.Select(field => field.Key).Except(names).FirstOrDefault() is { } stray)
        {
            string options = string.Join(", ", names.Select(NewOption.NameFor));
            throw new BadInputException($"A {type} report has no {NewOption.NameFor(stray)}. It takes {options}.");
        }

        report["type"] = type;
        report.TryAdd(Id.Name, $"by-hand-{Guid.NewGuid():N}");
        return report;
    }
}
