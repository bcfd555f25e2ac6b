using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.LabProtocol;

/// <summary>What a lab is sent. It is the same over HTTP and AMQP, and on every delivery.</summary>
public interface IMessageToLab
{
    string MessageId { get; }
}

public sealed record StartTaskCommand(
    string Type,
    CommandId CommandId,
    string Portfolio,
    ProjectId Project,
    TaskId Task,
    LabId Lab,
    DateTimeOffset IssuedAt) : IMessageToLab
{
    string IMessageToLab.MessageId => CommandId.Value;

    public static StartTaskCommand Of(string portfolio, Attempt attempt) =>
        new("start-task", attempt.CommandId, portfolio, attempt.Project, attempt.Task, attempt.Lab, attempt.IssuedAt);
}

/// <summary>The lab must not start the task, or must stop it.</summary>
/// <param name="Cause">One of withdrawn, aborted and lost.</param>
public sealed record CancelTaskCommand(
    string Type,
    CommandId CommandId,
    string Portfolio,
    ProjectId Project,
    TaskId Task,
    LabId Lab,
    AttemptResult Cause,
    DateTimeOffset CancelledAt) : IMessageToLab
{
    string IMessageToLab.MessageId => $"cancel-{CommandId}";

    /// <summary>Null unless the attempt was called off.</summary>
    public static CancelTaskCommand? Of(string portfolio, Attempt attempt)
    {
        if (attempt.End is not { Result: AttemptResult.Withdrawn or AttemptResult.Aborted or AttemptResult.Lost } end)
        {
            return null;
        }

        return new CancelTaskCommand(
            "cancel-task",
            attempt.CommandId,
            portfolio,
            attempt.Project,
            attempt.Task,
            attempt.Lab,
            end.Result,
            end.At);
    }
}

/// <param name="Version">Of the report-rejected event.</param>
internal sealed record RejectionNotice(
    string Type,
    string ReportId,
    string Portfolio,
    LabId Lab,
    RejectionCode Code,
    string Reason,
    long Version,
    DateTimeOffset RejectedAt) : IMessageToLab
{
    string IMessageToLab.MessageId => $"rejected-{Version}";

    public static RejectionNotice Of(string portfolio, long version, LabNotice notice, ReportRejected rejected) => new(
        "report-rejected",
        rejected.ReportId,
        portfolio,
        notice.Lab,
        rejected.Code,
        rejected.Reason,
        version,
        notice.At);
}
