using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;
using Amsaa.Planning.Statistics;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Domain.State;

namespace Amsaa.Scheduler.Core.UseCases;

/// <summary>
/// Answers what-ifs one at a time on one thread, outside the <c>PlannerPool</c>, so that no decision queues behind
/// one or has its deadline cut for one. Each call gives null when others have kept it waiting too long.
/// </summary>
public sealed class Forecaster : IDisposable
{
    public const string Busy = "Other forecasts are being worked out.";

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(20);
    private static readonly PlanSettings Settings = new()
    {
        Deadline = WhatIf.UsualDeadline,
        Threads = 1,
        MemoryCapBytes = 256L << 20,
    };

    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>A live portfolio has a calendar even if its file gave no start.</summary>
    public static Situation PresentOf(PortfolioState state, DateTimeOffset now) =>
        new PlannerInput(state with { Portfolio = state.PortfolioWithStart }, now).Situation;

    public Task<WhatIfAnswer?> AnswerAsync(
        Situation situation, WhatIfChanges changes, CancellationToken cancellation) =>
        InTurnAsync(() => WhatIf.Answer(situation, changes, Settings, runs: null, cancellation), cancellation);

    public Task<DetailedForecast?> ForecastAsync(
        PortfolioState state, DateTimeOffset now, CancellationToken cancellation) =>
        InTurnAsync(() => Forecast(state, now, cancellation), cancellation);

    public void Dispose() => _turn.Dispose();

    internal Task<OverrideCost?> CostOfAsync(
        PortfolioState state, TaskPinned pin, DateTimeOffset now, CancellationToken cancellation) =>
        InTurnAsync(() => CostOf(state, pin, now, cancellation), cancellation);

    private static DetailedForecast Forecast(PortfolioState state, DateTimeOffset now, CancellationToken cancellation)
    {
        Situation present = PresentOf(state, now);
        ImmutableArray<TaskStart>? first = LastDecisionStands(state, now) ? ProposedStarts(state, present) : null;
        return DetailedForecast.Of(present, first, Settings.Seed, cancellation);
    }

    /// <summary>
    /// A forecast begins with the decision that stands, though its policy might have started more. A stalled portfolio
    /// is the exception: with nothing running, every future would end at once.
    /// </summary>
    private static bool LastDecisionStands(PortfolioState state, DateTimeOffset now)
    {
        bool isDue = DecisionRules.DueAt(state) <= now;
        return !isDue
            && state is { LastDecision: not null, ManualStatus: ManualStatus.Active }
            && !Statuses.IsStalled(state);
    }

    private static ImmutableArray<TaskStart> ProposedStarts(PortfolioState state, Situation present)
    {
        HashSet<ProjectId> proposed = [.. state.Proposal?.Start.Select(start => start.Project) ?? []];
        return
        [
            .. state.Portfolio.Projects.Index()
                .Where(project => proposed.Contains(project.Item.Id))
                .Select(project => new TaskStart(project.Index, present.Projects[project.Index].Task, Lab: -1)),
        ];
    }

    private static OverrideCost CostOf(
        PortfolioState state, TaskPinned pin, DateTimeOffset now, CancellationToken cancellation)
    {
        PortfolioState pinned = Fold.Apply(state, pin, now);
        var with = new PlannerInput(pinned, now);
        var without = new PlannerInput(pinned with { Pins = pinned.Pins.Remove(pin) }, now);
        int project = state.Portfolio.Projects.TakeWhile(other => other.Id != pin.Project).Count();
        int task = state.Portfolio.Projects[project].Tasks.TakeWhile(other => other.Id != pin.Task).Count();
        Situation? startedNow = with.Pinned.Any(start => start.Project == pin.Project) ? with.Situation : null;
        Interval cost = WhatIf.CostOfPin(without.Situation, project, task, startedNow, Settings, cancellation);
        return new OverrideCost(Round(cost.Mean), Round(cost.Low ?? cost.Mean), Round(cost.High ?? cost.Mean));

        static double Round(double amount) => Math.Round(amount, 6);
    }

    private async Task<T?> InTurnAsync<T>(Func<T> work, CancellationToken cancellation)
        where T : class
    {
        if (!await _turn.WaitAsync(LongestWait, cancellation))
        {
            return null;
        }

        try
        {
            return await Task.Factory.StartNew(
                () =>
                {
                    Planners.WarmUp(Planners.Default);
                    return work();
                },
                cancellation,
                TaskCreationOptions.LongRunning | TaskCreationOptions.RunContinuationsAsynchronously,
                TaskScheduler.Default);
        }
        finally
        {
            _turn.Release();
        }
    }
}
