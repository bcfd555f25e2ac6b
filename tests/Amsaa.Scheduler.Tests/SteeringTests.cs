using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Tests;

public sealed class SteeringTests(DaemonFixture daemon) : IClassFixture<DaemonFixture>
{
    [Fact]
    public async Task A_planner_sees_a_proposal_and_accepts_other_starts_whatever_the_ids_hold()
    {
        const string Id = "Größe 1/2 %2F?#", Project = "@a:b=c, [red]d", Lab = "x=1@y:2";
        var portfolio = new PortfolioClient(daemon.Url, Id);
        string file = daemon.Folder.Write("odd.json", Samples.Portfolio(projects: 3, extra: "\"requireApproval\": true,").Replace("P2", Project).Replace("Lab 2", Lab).Replace("P3", "P\\u001b3"));
        Assert.StartsWith($"Defined \"{Id}\", with 3 projects", (await daemon.RunAsync("define", file, "--portfolio", Id)).Output);
        await portfolio.WaitForStatusAsync("awaiting-approval");
        string[] accept = ["accept", "--portfolio", Id, "--proposal", "2", "--reason", "Ours\nfirst", "--by", "Qualität & co"];

        string status = (await daemon.RunAsync("status", "--portfolio", Id)).Output;
        Assert.Contains($"{Id}: The proposal at version 2 awaits approval.", (await daemon.RunAsync("list")).Output);
        Assert.Matches(@"Proposal 2\n(.*\n)+│ Proposed │ Start ""screen"" of .*\n│ Or ", status);
        Assert.Contains(Project, status);
        Assert.DoesNotContain('\u001b', status);
        Assert.Equal("Would store proposal-accepted.\nStart nothing, in place of what was proposed.\n", (await daemon.RunAsync([.. accept, "--start-nothing", "--preview"])).Output);

        JsonElement receipt = (await daemon.RunAsync([.. accept, "--start", Project, "--in", Lab, "--start", "P1", "--json"])).Json();
        JsonNode stored = Assert.Single(await portfolio.EventsAsync("proposal-accepted"));
        Assert.Equal((3, "http:Qualität & co", "Ours\nfirst"), (receipt.Number("version"), stored.Text("actor"), stored["data"]!.Text("reason")));
        Assert.Equal([("P1", "Lab 1"), (Project, Lab)], (await portfolio.CommandsAsync()).Select(command => (command.Text("project"), command.Text("lab"))));
        AssertRefused("has already been answered", await daemon.RunAsync(accept));
    }

    [Fact]
    public async Task A_pin_shows_its_cost_and_a_report_by_hand_is_corrected_with_the_old_and_new_values()
    {
        var portfolio = new PortfolioClient(daemon.Url, "pinned");
        (await portfolio.PutAsync(Sample.Certain.Replace("\"20ms\"", "\"1d\", \"requireApproval\": true"))).Expect(HttpStatusCode.Created);
        string[] patient = ["--portfolio", "pinned", "--project", "patient"], report = ["report", "task-completed", .. patient, "--task", "assay", "--success", "--cost", "5.001", "--report-id", "R-1"];

        Assert.Contains("Expected cost of the pin: 40, exactly.", (await daemon.RunAsync(["pin", .. patient, "--reason", "A partner waits."])).Output);
        await portfolio.WaitForStatusAsync("awaiting-approval");
        (await portfolio.ActAsync("accept", new { proposal = (await portfolio.StateAsync())["proposal"]!["version"] })).Expect(HttpStatusCode.OK);
        Assert.StartsWith("Stored report \"R-1\"", (await daemon.RunAsync(report)).Output);
        Assert.StartsWith("Nothing to do", (await daemon.RunAsync(report)).Output);
        string corrected = (await daemon.RunAsync(["correct", .. patient, "--cost", "5.002", "--success", "false", "--reason", "Typed wrongly."])).Output;

        Assert.Matches(@"result +│ success +│ failure", corrected);
        Assert.Matches(@"cost +│ 5\.001 +│ 5\.002", corrected);
        Assert.Equal($"http:{Environment.UserName}", Assert.Single(await portfolio.EventsAsync("task-completed")).Text("actor"));
    }

    [Fact]
    public async Task A_revision_is_shown_first_needs_a_yes_and_overwrites_no_other()
    {
        var portfolio = new PortfolioClient(daemon.Url, "discovery");
        await portfolio.StartAsync(Samples.Portfolio());
        Finished printed = await daemon.RunAsync("definition", "--portfolio", "discovery");
        string mine = daemon.Folder.Write("mine.json", printed.Output.Replace("\"cost\": 70", "\"cost\": 75")), theirs = daemon.Folder.Write("theirs.json", Samples.Portfolio(labs: 3));
        Assert.Contains("revision 1.", printed.Error);
        AssertRefused("Change it with amsaa revise", await daemon.RunAsync("define", mine));

        Finished unconfirmed = await daemon.RunAsync("revise", mine, "--reason", "Dearer.");
        AssertRefused("was not confirmed", unconfirmed);
        Assert.Contains("project \"P1\", task \"tox\", outcome \"safe\", cost: 70 → 75", unconfirmed.Output);

        // Someone else's revision lands while the question is on the screen.
        await using ChildProcess asking = AmsaaProcess.Start("revise", mine, "--reason", "Dearer.", "--daemon", daemon.Url);
        await asking.WaitForTextAsync("differences from revision 1");
        JsonElement other = (await daemon.RunAsync("revise", theirs, "--reason", "Größer & more?", "--revision", "1", "--yes", "--json")).Json();
        await asking.Input.WriteLineAsync("y");
        AssertRefused("has been revised since", await asking.WaitForExitAsync());
        AssertRefused($"at revision {other.Number("revision")}, not 1", await daemon.RunAsync("revise", mine, "--reason", "Dearer.", "--revision", "1", "--yes"));
        AssertRefused("work on it is in the books", await daemon.RunAsync("revise", daemon.Folder.Write("less.json", Samples.Portfolio(projects: 1)), "--preview"));

        JsonNode stored = Assert.Single(await portfolio.EventsAsync("portfolio-revised"));
        Assert.Equal(("revision stored differences", "Größer & more?"), (other.Names(), stored["data"]!.Text("reason")));
    }

    [Theory]
    [InlineData("status --portfolio nowhere", "There is no portfolio \"nowhere\"")]
    [InlineData("status --portfolio ..", "cannot be a portfolio's id")]
    [InlineData("pause --portfolio p --reason --preview", "before --preview needs a value")]
    [InlineData("abort --portfolio p --reason r --project A --cost 1,500", "is not an amount")]
    [InlineData("correct --portfolio p --reason r --project A --started-at noon", "must be an ISO date and time")]
    [InlineData("accept --portfolio p --proposal 2 --in L --start A", "must follow its own --start")]
    [InlineData("report lab-up --portfolio p --lab L --cost 3", "has no --cost")]
    [InlineData("parked", "has no broker")]
    public async Task Bad_input_and_refusals_exit_with_2_and_say_why(string line, string expected) =>
        Assert.Contains(expected, (await daemon.RunAsync([.. line.Split(' '), "--json"])).Json(exitCode: 2).Text("error"));

    [Fact]
    public async Task The_address_may_come_from_the_environment_and_a_daemon_that_has_stopped_exits_with_1()
    {
        var stopped = new DaemonFixture();
        await using (stopped)
        {
            await stopped.InitializeAsync();
        }

        await using ChildProcess amsaa = AmsaaProcess.Start(new Dictionary<string, string> { ["AMSAA_DAEMON"] = stopped.Url }, "list", "--json");

        Assert.StartsWith($"The daemon at {stopped.Url}/ cannot be reached", (await amsaa.WaitForExitAsync()).Json(exitCode: 1).Text("error"));
    }

    private static void AssertRefused(string expected, Finished finished)
    {
        Assert.Contains(expected, finished.Error);
        Assert.Equal(2, finished.ExitCode);
    }
}
