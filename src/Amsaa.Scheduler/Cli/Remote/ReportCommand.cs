using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Web.Api;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>Sends a lab's report by hand.</summary>
internal static class ReportCommand
{
    private static readonly ActionField
        Id = new("reportId", FieldType.Text, "Give the same one to send a report again safely. [default: a new id]"),
        Task = ActionField.Task with { Description = "The task's id." },
        Lab = ActionField.Lab with { Description = "The lab's id." },
        Outcome = ActionField.Outcome with { Description = "By default, the nearest modelled outcome with that result." },
        Cost = ActionField.Cost with { Description = "What the task cost, or had cost when it was lost." },
        FinishedAt = ActionField.FinishedAt with { Description = "When the task ended. [default: now]" },
        StartedAt = ActionField.StartedAt with { Description = "When the task started. [default: now]" },
        Expected = new("expectedFinishAt", FieldType.Time, "When the task is now expected to end."),
        Until = new("until", FieldType.Time, "When the lab is back, if that is known."),
        TaskLost = new("taskLost", FieldType.Flag, "Give false if the lab's task will still end."),
        OccurredAt = new("occurredAt", FieldType.Time, "When it happened. [default: now]");

    private static readonly ActionField[] AboutTask = [Id, ActionField.Project, Task, ActionField.CommandId];

    private static readonly OrderedDictionary<string, ActionField[]> FieldsByType = new()
    {
        [CompletionReport.Type] = [.. AboutTask, ActionField.Success, Outcome, Cost, FinishedAt],
        [StartReport.Type] = [.. AboutTask, StartedAt],
        [DeclineReport.Type] = [.. AboutTask, OccurredAt, ActionField.Reason],
        [FinishReport.Type] = [.. AboutTask, Expected, OccurredAt, ActionField.Reason],
        [LabDownReport.Type] = [Id, Lab, Until, TaskLost, Cost, OccurredAt, ActionField.Reason],
        [LabUpReport.Type] = [Id, Lab, OccurredAt, ActionField.Reason],
    };

    public static Command Create()
    {
        var type = new Argument<string>("type") { Description = $"One of {string.Join(", ", FieldsByType.Keys)}." };
        Option<string> portfolio = DaemonOptions.Portfolio();
        Option<string?> by = DaemonOptions.By();
        var command = new Command("report", "Send a lab's report by hand.") { type, portfolio };
        FieldOption[] fields = [.. FieldsByType.Values.SelectMany(own => own).Distinct().Select(field => FieldOption.AddTo(command, field))];
        command.Options.Add(by);
        return command.CallingDaemon(async (parsed, daemon, stop) =>
        {
            JsonObject report = Compose(parsed.GetRequiredValue(type), fields, parsed);
            string route = $"{DaemonOptions.RouteOf(parsed.GetRequiredValue(portfolio))}/reports{DaemonClient.Query(("by", DaemonOptions.NameIn(parsed, by)))}";
            DaemonAnswer answer = await daemon.SendAsync(HttpMethod.Post, route, JsonSerializer.SerializeToUtf8Bytes(report, WireJson.Options), stop);
            return answer.Show<Acknowledgement>(parsed, taken => Terminal.Out.Say(taken.Repeat
                ? $"Nothing to do: report {UserText.Quote(taken.ReportId)} was stored at version {taken.Version}."
                : $"Stored report {UserText.Quote(taken.ReportId)} at version {taken.Version}."));
        });
    }

    private static JsonObject Compose(string type, FieldOption[] fields, ParseResult parsed)
    {
        if (!FieldsByType.TryGetValue(type, out ActionField[]? own))
        {
            throw new CommandException(ExitCode.BadInput, $"Unknown type of report {UserText.Quote(type)}. {Suggestions.For(type, FieldsByType.Keys)}");
        }

        // The daemon ignores fields that a type does not have, so the value would silently be lost.
        if (Array.Find(fields, option => !own.Contains(option.Field) && option.Read(parsed) is not null) is { } stray)
        {
            throw new CommandException(ExitCode.BadInput, $"A {type} report has no {FieldOption.NameOf(stray.Field)}. It takes {string.Join(", ", own.Select(FieldOption.NameOf))}.");
        }

        JsonObject report = FieldOption.Given(fields, parsed);
        report["type"] = type;
        report.TryAdd(Id.Name, $"by-hand-{Guid.NewGuid():N}");
        return report;
    }
}
