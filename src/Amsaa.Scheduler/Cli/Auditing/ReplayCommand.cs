using System.CommandLine;
using System.Runtime.CompilerServices;
using System.Text.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Audit.Replay;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;

namespace Amsaa.Scheduler.Cli.Auditing;

internal static class ReplayCommand
{
    public static Command Create()
    {
        Option<LogPoint?> at = new("--at")
        {
            Description = "Stop at an earlier version, or a recorded time. [default: the end of the log]",
            HelpName = "version|time",
            CustomParser = result => LogPoint.TryParse(result.Tokens[0].Value, out LogPoint? point)
                ? point
                : CommonOptions.Refuse<LogPoint>(result, "--at", $"is not a point in a log. {LogPoint.Advice}"),
        };
        Option<bool> history = new("--history") { Description = "Tell every event in a sentence: who, what, when and why." };
        Option<string?> project = new("--project") { Description = "Tell one project's history, with the decisions that passed it over.", HelpName = "id" };
        Option<int?> explain = CommonOptions.Whole("--explain", "Explain the decision at this version.", 1, int.MaxValue);
        var options = new LogOptions();
        Command command = options.NewCommand("replay", "Show a portfolio's state, its history or why it decided, without writing to the store.", at, history, project, explain);
        command.SetAction((parsed, stop) => options.UseAsync(
            parsed,
            source =>
            {
                IAsyncEnumerable<FoldedEvent> steps = UpToAsync(source.Required(), parsed.GetValue(at) ?? new LogPoint(), stop);
                bool json = parsed.GetValue(CommonOptions.Json);
                return (parsed.GetValue(explain), parsed.GetValue(project), parsed.GetValue(history)) switch
                {
                    (null, null, false) => ShowStateAsync(source.Portfolio, steps, json),
                    (null, null, true) => TellAsync(source.Portfolio, steps.Select(HistoryEntry.Of), () => null, json),
                    (null, { } id, _) => FollowAsync(source.Portfolio, id, steps, json, stop),
                    ({ } version, null, false) => ExplainAsync(version, steps, json),
                    _ => throw new CommandException(ExitCode.BadInput, "--explain cannot go with --history or --project."),
                };
            },
            stop));
        return command;
    }

    /// <summary>Gives at least one step, or throws.</summary>
    private static async IAsyncEnumerable<FoldedEvent> UpToAsync(LogSource source, LogPoint point, [EnumeratorCancellation] CancellationToken stop)
    {
        long version = 0;
        await foreach (FoldedEvent step in source.Walk.WholeStepsAsync(stop))
        {
            if (step.Stored.RecordedAt > point.Time)
            {
                break;
            }

            yield return step;
            if ((version = step.Stored.Version) == point.Version)
            {
                yield break;
            }
        }

        if (version == 0 || point.Version is not null)
        {
            throw new CommandException(
                ExitCode.BadInput, $"The log of {UserText.Quote(source.Portfolio)} {(point.Time is null ? $"ends before version {point.Version}" : "begins after that time")}.");
        }
    }

    private static async Task<int> ShowStateAsync(string id, IAsyncEnumerable<FoldedEvent> steps, bool json)
    {
        PortfolioState state;
        try
        {
            state = await steps.Select(step => step.After).OfType<PortfolioState>().LastAsync();
        }
        catch (LogDamagedException damage) when (damage.Version > 1)
        {
            throw new CommandException(ExitCode.Failed, $"{damage.Message} --at {damage.Version - 1} shows the state before that.");
        }

        if (json)
        {
            Terminal.WriteJson(JsonSerializer.SerializeToElement(PortfolioView.Of(id, state), WireJson.Options));
        }
        else
        {
            ReplayPrinter.Show(id, state);
        }

        return ExitCode.Done;
    }

    private static Task<int> FollowAsync(string portfolio, string id, IAsyncEnumerable<FoldedEvent> steps, bool json, CancellationToken stop)
    {
        var history = new ProjectHistory(id);
        return TellAsync(portfolio, EntriesAsync(), () => history.Conclusion, json);

        async IAsyncEnumerable<HistoryEntry> EntriesAsync()
        {
            await foreach (HistoryEntry entry in history.TellAsync(steps, stop))
            {
                yield return entry;
            }

            if (!history.WasFound)
            {
                throw new CommandException(ExitCode.BadInput, $"The log has no project {UserText.Quote(id)}. {Suggestions.For(new ProjectId(id), history.OtherProjects)}");
            }
        }
    }

    private static async Task<int> TellAsync(string portfolio, IAsyncEnumerable<HistoryEntry> entries, Func<string?> conclusion, bool json)
    {
        if (json)
        {
            return await JsonList.WriteAsync(portfolio, "history", entries, () => ("conclusion", conclusion()));
        }

        await ReplayPrinter.ShowAsync(entries, conclusion);
        return ExitCode.Done;
    }

    private static async Task<int> ExplainAsync(long version, IAsyncEnumerable<FoldedEvent> steps, bool json)
    {
        var explainer = new DecisionExplainer(version);
        DecisionExplanation explanation = await explainer.ExplainAsync(steps) ?? throw new CommandException(
            ExitCode.BadInput,
            $"There is no decision at version {version}. {(explainer.EarlierDecision is { } earlier ? $"The last before it is at version {earlier}." : "--history lists them.")}");
        if (json)
        {
            Terminal.WriteJson(JsonSerializer.SerializeToElement(explanation, WireJson.Options));
        }
        else
        {
            ReplayPrinter.Show(explanation);
        }

        return ExitCode.Done;
    }
}
