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
    private static readonly PlanSettings Settings = new() { Deadline = WhatIf.UsualDeadline, Threads = 1, MemoryCapBytes = 256L << 20 };

    private readonly SemaphoreSlim _turn = new(1);

    /// <summary>A live portfolio has a calendar even if its file gave no start.</summary>
    public static Situation PresentOf(PortfolioState state, DateTimeOffset now) => new PlannerInput(state with { Portfolio = state.Dated }, now).Situation;

    public Task<WhatIfAnswer?> AnswerAsync(Situation situation, WhatIfChanges changes, CancellationToken cancellation) =>
        InTurnAsync(() => WhatIf.Answer(situation, changes, Settings, runs: null, cancellation), cancellation);

    public Task<DetailedForecast?> ProspectOfAsync(PortfolioState state, DateTimeOffset now, CancellationToken cancellation) => InTurnAsync(
        () =>
        {
            Situation present = PresentOf(state, now);

            // A decision that stands is followed, though the policy might have started more. Following a refusal that leaves nothing running would end every future.
            HashSet<ProjectId> proposed = [.. state.Proposal?.Start.Select(start => start.Project) ?? []];
            ImmutableArray<TaskStart>? first = DecisionRules.DueAt(state) <= now || state.LastDecision is null || state.ManualStatus != ManualStatus.Active || Statuses.IsStalled(state) ? null
                : [.. state.Portfolio.Projects.Index().Where(project => proposed.Contains(project.Item.Id)).Select(project => new TaskStart(project.Index, present.Projects[project.Index].Task, Lab: -1))];
            return DetailedForecast.Of(present, first, Settings.Seed, cancellation);
        },
        cancellation);

    public Task<OverrideCost?> CostOfAsync(PortfolioState state, TaskPinned pin, DateTimeOffset now, CancellationToken cancellation) => InTurnAsync(
        () =>
        {
            PortfolioState pinned = Fold.Apply(state, pin, now);
            var with = new PlannerInput(pinned, now);
            var without = new PlannerInput(pinned with { Pins = pinned.Pins.Remove(pin) }, now);
            int project = state.Portfolio.Projects.TakeWhile(other => other.Id != pin.Project).Count();
            int task = state.Portfolio.Projects[project].Tasks.TakeWhile(other => other.Id != pin.Task).Count();
            Interval cost = WhatIf.CostOfPin(
                without.Situation, project, task, with.Pinned.Any(start => start.Project == pin.Project) ? with.Situation : null, Settings, cancellation);
            return new OverrideCost(Math.Round(cost.Mean, 6), Math.Round(cost.Low ?? cost.Mean, 6), Math.Round(cost.High ?? cost.Mean, 6));
        },
        cancellation);

    public void Dispose() => _turn.Dispose();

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
