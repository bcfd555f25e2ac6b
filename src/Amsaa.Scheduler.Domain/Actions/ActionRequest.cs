using Amsaa.Scheduler.Domain.Reports;

namespace Amsaa.Scheduler.Domain.Actions;

/// <summary>What a person asks for. Its <see cref="ActionKind"/> says which of the fields apply.</summary>
public sealed record ActionRequest
{
    public string Reason { get; init; } = "";

    /// <summary>Who they say they are.</summary>
    public string? By { get; init; }

    public string? Project { get; init; }

    public string? Task { get; init; }

    public string? Lab { get; init; }

    public string? CommandId { get; init; }

    public long? Proposal { get; init; }

    public ImmutableArray<ChosenStart>? Start { get; init; }

    public decimal? Cost { get; init; }

    public bool? Success { get; init; }

    public string? Outcome { get; init; }

    public ReportedTime? StartedAt { get; init; }

    public ReportedTime? FinishedAt { get; init; }

    public bool Rerun { get; init; }
}

/// <summary>The project's next task, in any free lab unless one is named.</summary>
public sealed record ChosenStart(string Project, string? Task = null, string? Lab = null);
