using System.Text.Json.Nodes;
using Amsaa.Scheduler.Audit.Reading;
using Amsaa.Scheduler.Audit.Replay;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Storage;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Audit.Tests;

[Collection(nameof(RecordedLog))]
public sealed class ReplayTests(RecordedLog log) : RecordedLogTest(log)
{
    [Fact]
    public async Task The_history_tells_a_revision_by_its_differences_and_lets_no_text_act_on_a_terminal()
    {
        Finished history = await AmsaaAsync("replay", "--history");

        Assert.Matches("revised the portfolio.\n +Reason: Caution\n +requireApproval: false → true\n", history.Output);
        Assert.Contains("</script>\\u001B[2J\\u000D\\u000A@SUM", history.Output);
    }

    [Fact]
    public async Task A_history_that_breaks_off_is_still_one_document()
    {
        StoreFile.Run(StorePath, "DELETE FROM events WHERE version = 6");

        Finished history = await AmsaaAsync("replay", "--history", "--json");

        JsonNode document = JsonNode.Parse(history.Output)!;
        Assert.Equal((1, 5), (history.ExitCode, document["history"]!.AsArray().Count));
        Assert.Contains("damaged at version 6", document.Text("error"));
    }

    [Fact]
    public async Task A_project_that_a_person_dropped_says_who_and_why()
    {
        JsonNode told = await ReplayJsonAsync("--project", "P5");

        Assert.Matches(
            "^Project \"P5\" was dropped by a person.*\"Planning\" \\(a claimed name\\).*"
            + "Reason: \"A rival has the patent\"$",
            told.Text("conclusion"));
        Assert.DoesNotContain(told["history"]!.AsArray(), entry => entry!.Text("type") == "task-pinned");
    }

    [Fact]
    public async Task A_project_that_the_planner_left_says_what_it_was_worth_without_repeating_itself()
    {
        File.Delete(StorePath);
        await using (HostedDaemon daemon = await HostedDaemon.StartAsync(StorePath))
        {
            PortfolioClient portfolio = daemon.Portfolio(RecordedLog.Id);
            await portfolio.PutAsync(Samples.Portfolio(projects: 1).Replace("9000", "50"));
            for (int decisions = 1; decisions <= 3; decisions++)
            {
                await portfolio.WaitForEventsAsync("decision-made", decisions);
                await portfolio.ActAsync("replan", new { reason = "Look again" });
            }

            await portfolio.WaitForEventsAsync("decision-made", 4);
        }

        JsonNode told = await ReplayJsonAsync("--project", "P1");

        JsonArray history = told["history"]!.AsArray();
        Assert.Equal([1, 8], history.Select(entry => (int)entry!["version"]!));
        Assert.Contains("3 earlier decisions, from version 2, passed it over", history[1]!["details"]!.ToJsonString());
        Assert.Matches(
            "was left by the planner.*lab \"Lab 1\" was free.*"
            + "a chance of 80% to earn at most 50, for an expected cost of 75,",
            told.Text("conclusion"));
    }

    [Fact]
    public async Task A_decision_is_explained_with_its_news_its_pins_its_alternatives_and_its_answer()
    {
        List<StoredEvent> events = await EventsAsync();
        long rejected = events.Single(stored => stored.Type == "proposal-rejected").Version;
        long pinned = events.First(stored => stored.Data.Contains("\"pinned\":true")).Version;

        Finished proposal = await AmsaaAsync("replay", "--explain", $"{rejected - 1}");
        Finished none = await AmsaaAsync("replay", "--explain", $"{rejected}");
        JsonNode pin = await ReplayJsonAsync("--explain", $"{pinned}");

        Assert.Matches(
            "(?s)proposed to start.*The news that called for it.*succeeded.*"
            + "Projects that were dropped: \"P5\".*The alternatives",
            proposal.Output);
        Assert.Matches($"(?s)It was answered at version {rejected}.*\"Finance\".*Not this week", proposal.Output);
        string basis = string.Join('\n', pin["basis"]!.AsArray());
        Assert.Contains("\nA pin and not the planner chose task \"screen\" of project \"P4\"", basis);
        Assert.Equal(2, none.ExitCode);
        Assert.Contains($"The last before it is at version {rejected - 1}.", none.Error);
    }

    [Fact]
    public async Task A_project_that_lost_the_labs_to_others_is_not_said_to_be_worthless()
    {
        List<StoredEvent> events = await EventsAsync();
        var replay = new LogReplay(events.Select(stored => new LogRow(stored)).ToAsyncEnumerable());

        DecisionExplanation first = await new DecisionExplainer(2).ExplainAsync(replay.WholeEventsAsync(Cancel));

        Assert.Equal(3, first.PassedOver.Count(why => why.Contains("what it needed went to project")));
    }

    [Fact]
    public async Task The_state_at_a_time_includes_the_event_recorded_at_that_instant()
    {
        List<StoredEvent> events = await EventsAsync();

        PortfolioState state = await new LogPoint(Time: events[3].RecordedAt).ReplayAsync(events.ToAsyncEnumerable());

        Assert.Equal(4, state.Version);
    }

    [Fact]
    public async Task The_table_shows_holds_lost_work_and_what_needs_attention_as_they_were_then()
    {
        long down = (await EventsAsync()).Single(stored => stored.Type == "lab-down").Version;

        Finished table = await AmsaaAsync("replay", "--at", $"{down}");

        Assert.All(["held", "declined", "lost", "not started"], text => Assert.Contains(text, table.Output));
        Assert.Contains("Attention: Lab \"Lab 2\" is down, with no return date.", table.Output);
    }

    private async Task<JsonNode> ReplayJsonAsync(params string[] options) =>
        JsonNode.Parse((await AmsaaAsync("replay", [.. options, "--json"])).Output)!;
}
