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

internal sealed class ReplayCommand : Command
{
    private readonly Option<LogPoint?> _at = NewOption.Parsed<LogPoint>(
        "--at",
        "version|time",
        "Stop at an earlier version, or a recorded time. [default: the end of the log]",
        text => LogPoint.TryParse(text, out LogPoint? point) ? point : null,
        $"is not a point in a log. {LogPoint.Advice}");
    private readonly Option<bool> _history =
        NewOption.Flag("--history", "Tell every event in a sentence: who, what, when and why.");
    private readonly Option<string?> _project =
        NewOption.Text("--project", "id", "Tell one project's history, with the decisions that passed it over.");
    private readonly Option<int?> _explain =
        NewOption.Whole("--explain", "Explain the decision at this version.", 1, int.MaxValue);

    public ReplayCommand()
        : base("replay", "Show a portfolio's state, its history or why it decided, without writing to the store.") =>
        new LogOptions().AddTo(this, [_at, _history, _project, _explain], RunAsync);

    private Task<int> RunAsync(ParseResult parsed, LogSource source, CancellationToken stop)
    {
        source.ThrowIfMissing();
        IAsyncEnumerable<FoldedEvent> events = ReadUpToAsync(source, parsed.GetValue(_at) ?? new LogPoint(), stop);
        string portfolio = source.Portfolio;
        return (parsed.GetValue(_explain), parsed.GetValue(_project), parsed.GetValue(_history)) switch
        {
            (null, null, false) => ShowStateAsync(parsed, portfolio, events),
            (null, null, true) => ShowHistoryAsync(parsed, portfolio, events.Select(HistoryEntry.Of), () => null),
            (null, { } project, _) => ShowProjectAsync(parsed, portfolio, project, events, stop),
            ({ } version, null, false) => ExplainAsync(parsed, version, events),
            _ => throw new BadInputException("--explain cannot go with --history or --project."),
        };
    }

    /// <summary>Gives at least one event, or throws.</summary>
    private static async IAsyncEnumerable<FoldedEvent> ReadUpToAsync(
        LogSource source, LogPoint point, [EnumeratorCancellation] CancellationToken stop)
    {
        bool gaveAny = false;
        await foreach (FoldedEvent folded in source.Replay.WholeEventsAsync(stop))
        {
            if (folded.Stored.RecordedAt > point.Time)
            {
                break;
            }

            yield return folded;
            gaveAny = true;
            if (folded.Stored.Version == point.Version)
            {
                yield break;
            }
        }

        if (!gaveAny || point.Version is not null)
        {
            string fault = point.Time is null ? $"ends before version {point.Version}" : "begins after that time";
            throw new BadInputException($"The log of {UserText.Quote(source.Portfolio)} {fault}.");
        }
    }

    private static async Task<int> ShowStateAsync(ParseResult parsed, string id, IAsyncEnumerable<FoldedEvent> events)
    {
        try
        {
            PortfolioState state = await events.Select(folded => folded.After).OfType<PortfolioState>().LastAsync();
            if (parsed.WantsJson())
            {
                Terminal.WriteJson(AsInApi(PortfolioView.Of(id, state)));
            }
            else
            {
                ReplayPrinter.WriteState(id, state);
            }

            return ExitCode.Done;
        }
        catch (LogDamagedException damage) when (damage.Version > 1)
        {
            string advice = $"--at {damage.Version - 1} shows the state before that.";
            throw new CommandException(ExitCode.Failed, $"{damage.Message} {advice}");
        }
    }

    private static Task<int> ShowProjectAsync(
        ParseResult parsed, string portfolio, string id, IAsyncEnumerable<FoldedEvent> events, CancellationToken stop)
    {
        var history = new ProjectHistory(id);
        return ShowHistoryAsync(parsed, portfolio, EntriesAsync(), () => history.Conclusion);

        async IAsyncEnumerable<HistoryEntry> EntriesAsync()
        {
            await foreach (HistoryEntry entry in history.EntriesAsync(events, stop))
            {
                yield return entry;
            }

            if (!history.WasFound)
            {
                string advice = Suggestions.For(new ProjectId(id), history.OtherProjects);
                throw new BadInputException($"The log has no project {UserText.Quote(id)}. {advice}");
            }
        }
    }

    private static async Task<int> ShowHistoryAsync(
        ParseResult parsed, string portfolio, IAsyncEnumerable<HistoryEntry> entries, Func<string?> conclusion)
    {
        if (parsed.WantsJson())
        {
            return await JsonList.WriteAsync(portfolio, "history", entries, () => ("conclusion", conclusion()));
        }

        await ReplayPrinter.WriteHistoryAsync(entries, conclusion);
        return ExitCode.Done;
    }

    private static async Task<int> ExplainAsync(ParseResult parsed, long version, IAsyncEnumerable<FoldedEvent> events)
    {
        var explainer = new DecisionExplainer(version);
        if (await explainer.ExplainAsync(events) is not { } explanation)
        {
            string advice = explainer.EarlierDecision is { } earlier
                ? $"The last before it is at version {earlier}."
                : "--history lists them.";
            throw new BadInputException($"There is no decision at version {version}. {advice}");
        }

        parsed.Print(AsInApi(explanation), () => ReplayPrinter.WriteExplanation(explanation));
        return ExitCode.Done;
    }

    private static JsonElement AsInApi<T>(T view) => JsonSerializer.SerializeToElement(view, WireJson.Options);
}
