using System.Text.Json;
using Amsaa.Portfolios.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Domain.Reports;

/// <summary>Either a report and the portfolio that it is for, or at least one problem.</summary>
/// <param name="Sender">The lab that the message says it is from.</param>
public sealed record ReportReadResult(
    string? Portfolio, Report? Report, ImmutableArray<InputProblem> Problems, LabId? Sender = null);

/// <summary>Reads a lab's message, over any transport. No input makes it throw.</summary>
public static class ReportReader
{
    public const int MaxBytes = 64 << 10;

    private static readonly JsonDocumentOptions Lenient =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip };

    private static readonly TimeOnly EndOfDay = new(23, 59);

    public static ImmutableArray<string> Types { get; } =
    [
        CompletionReport.Type, StartReport.Type, DeclineReport.Type, FinishReport.Type,
        LabDownReport.Type, LabUpReport.Type,
    ];

    /// <param name="sentTo">The portfolio that the message was sent to. If null, the message must name it.</param>
    public static ReportReadResult Read(ReadOnlyMemory<byte> bytes, string? sentTo = null)
    {
        if (bytes.Length > MaxBytes)
        {
            string cause = $"It is over the limit of {MaxBytes >> 10} KB.";
            return Refuse(new InputProblem("report", cause, "Leave out attachments and raw results."));
        }

        if (!TextDecoder.TryDecode(bytes, out ReadOnlyMemory<byte> utf8, out InputProblem? undecodable))
        {
            return Refuse(undecodable);
        }

        if (utf8.Span.Trim(" \t\r\n"u8).IsEmpty)
        {
            return Refuse(new InputProblem("report", "It is empty.", "Send a JSON object."));
        }

        try
        {
            using JsonDocument document = JsonDocument.Parse(utf8, Lenient);
            var root = new InputNode(document.RootElement, new InputPlace(null, "report"), null, new ProblemList(utf8));
            bool isObject = root.Is(JsonValueKind.Object, "an object", "Send each report alone, between { and }.");
            ReportReadResult? result = isObject ? Read(root, sentTo) : null;
            return result is not null && root.Problems.Count == 0
                ? result
                : new ReportReadResult(null, null, root.Problems.InFileOrder());
        }
        catch (JsonException error)
        {
            return Refuse(SyntaxProblem.Describe(error, utf8.Span));
        }
    }

    private static ReportReadResult Read(InputNode root, string? sentTo)
    {
        var fields = new ReportFields(root);
        string? type = ReadType(fields);
        string id = fields.Required("reportId", "\"LIMS-8841\"")?.Name() ?? "";
        string? portfolio = ReadPortfolio(fields, sentTo);
        Report? report = type is null ? null : ReadBody(type, id, fields);
        if (report is TaskReport taskReport)
        {
            report = ReadTask(taskReport, fields, root);
        }

        return new ReportReadResult(portfolio, report, [], fields.Hint("lab"));
    }

    private static Report? ReadBody(string type, string id, ReportFields fields)
    {
        ReportedTime? OccurredAt() => fields.Inferable("occurredAt")?.Time();
        string? Reason() => fields.Optional("reason")?.Text();
        string Lab() => fields.Required("lab", "\"lab-1\"")?.Name() ?? "";
        ReportedTime? ExpectedFinishAt() =>
            fields.Required("expectedFinishAt", "\"2027-03-01T17:00:00Z\"")?.Time(defaultTime: EndOfDay);

        return type switch
        {
            CompletionReport.Type => new CompletionReport
            {
                ReportId = id,
                Success = fields.Required("success", "true")?.Flag() ?? false,
                Outcome = fields.Inferable("outcome")?.Name(),
                Cost = fields.Inferable("cost")?.Money(),
                FinishedAt = fields.Inferable("finishedAt")?.Time(),
            },
            StartReport.Type => new StartReport { ReportId = id, StartedAt = fields.Inferable("startedAt")?.Time() },
            DeclineReport.Type => new DeclineReport { ReportId = id, OccurredAt = OccurredAt(), Reason = Reason() },
            FinishReport.Type => new FinishReport
            {
                ReportId = id,
                ExpectedFinishAt = ExpectedFinishAt() ?? default,
                OccurredAt = OccurredAt(),
                Reason = Reason(),
            },
            LabDownReport.Type => new LabDownReport
            {
                ReportId = id,
                Lab = Lab(),
                Until = fields.Inferable("until")?.Time(defaultTime: TimeOnly.MinValue),
                TaskLost = fields.Inferable("taskLost")?.Flag(),
                Cost = fields.Inferable("cost")?.Money(),
                OccurredAt = OccurredAt(),
                Reason = Reason(),
            },
            LabUpReport.Type => new LabUpReport
            {
                ReportId = id,
                Lab = Lab(),
                OccurredAt = OccurredAt(),
                Reason = Reason(),
            },
            _ => null,
        };
    }

    private static string? ReadType(ReportFields fields)
    {
        InputNode? field = fields.Required("type", $"\"{CompletionReport.Type}\"");
        string? type = field?.Text();
        if (type is not null && !Types.Contains(type))
        {
            field?.Refuse($"Unknown type {UserText.Quote(type)}.", Suggestions.For(type, Types));
        }

        return type;
    }

    private static string? ReadPortfolio(ReportFields fields, string? sentTo)
    {
        InputNode? field = sentTo is null
            ? fields.Required("portfolio", "\"discovery\"")
            : fields.Optional("portfolio");
        string? named = field?.Name();
        if (named is not null && sentTo is not null && named != sentTo)
        {
            field?.Refuse(
                $"It is {UserText.Quote(named)}, but the report was sent to {UserText.Quote(sentTo)}.",
                UnicodeForms.Explain(named, [sentTo]) ?? "Send it to its own portfolio.");
        }

        return sentTo ?? named;
    }

    private static TaskReport ReadTask(TaskReport report, ReportFields fields, InputNode root)
    {
        InputNode? commandId = fields.Optional("commandId");
        InputNode? project = fields.Optional("project");
        InputNode? task = fields.Optional("task");
        if (commandId is null && (project is null || task is null))
        {
            root.Refuse(
                "It does not say which task it is about.", "Add \"commandId\", or both \"project\" and \"task\".");
        }

        return report with { CommandId = commandId?.Name(), Project = project?.Name(), Task = task?.Name() };
    }

    private static ReportReadResult Refuse(InputProblem problem) => new(null, null, [problem]);
}
