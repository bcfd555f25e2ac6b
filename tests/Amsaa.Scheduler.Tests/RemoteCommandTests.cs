using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Testing.Daemons;

namespace Amsaa.Scheduler.Tests;

public sealed class RemoteCommandTests(DaemonFixture daemon) : IClassFixture<DaemonFixture>
{
    [Fact]
    public async Task A_planner_sees_a_proposal_and_accepts_other_starts_whatever_the_ids_hold()
    {
        const string Id = "Größe 1/2 %2F?#";
        const string Project = "@a:b=c, [red]d";
        const string Lab = "x=1@y:2";
        var portfolio = new PortfolioClient(daemon.Url, Id);
        string oddIds = Samples.Portfolio(projects: 3, extra: "\"requireApproval\": true,")
            .Replace("P2", Project)
            .Replace("Lab 2", Lab)
            .Replace("P3", "P\\u001b3");
        string defined = await OutputOfAsync("define", daemon.Folder.Write("odd.json", oddIds), "--portfolio", Id);
        Assert.StartsWith($"Defined \"{Id}\", with 3 projects", defined);
        await portfolio.WaitForStatusAsync("awaiting-approval");

        string status = await OutputOfAsync("status", "--portfolio", Id);
        Assert.Contains($"{Id}: The proposal at version 2 awaits approval.", await OutputOfAsync("list"));
        Assert.Matches(@"Proposal 2\n(.*\n)+│ Proposed │ Start ""screen"" of .*\n│ Or ", status);
        Assert.Contains(Project, status);
        Assert.DoesNotContain('\u001b', status);

        string[] accept =
            ["accept", "--portfolio", Id, "--proposal", "2", "--reason", "Ours\nfirst", "--by", "Qualität & co"];
        string preview = await OutputOfAsync([.. accept, "--start-nothing", "--preview"]);
        Assert.Equal("Would store proposal-accepted.\nStart nothing, in place of what was proposed.\n", preview);

        Finished accepted =
            await daemon.RunAsync([.. accept, "--start", Project, "--in", Lab, "--start", "P1", "--json"]);
        JsonNode stored = Assert.Single(await portfolio.EventsAsync("proposal-accepted"));
        JsonNode[] commands = await portfolio.CommandsAsync();
        Assert.Equal(3, accepted.Json().Number("version"));
        Assert.Equal(("http:Qualität & co", "Ours\nfirst"), (stored.Text("actor"), stored["data"]!.Text("reason")));
        Assert.Equal(["P1", Project], commands.Select(command => command.Text("project")));
        Assert.Equal(["Lab 1", Lab], commands.Select(command => command.Text("lab")));
        AssertRefused("has already been answered", await daemon.RunAsync(accept));
    }

    [Fact]
    public async Task A_pin_shows_its_cost_and_a_report_by_hand_is_corrected_with_the_old_and_new_values()
    {
        var portfolio = new PortfolioClient(daemon.Url, "pinned");
        string needsApproval = Sample.Certain.Replace("\"20ms\"", "\"1d\", \"requireApproval\": true");
        (await portfolio.PutAsync(needsApproval)).Expect(HttpStatusCode.Created);
        Task<string> OnPatientAsync(string line) =>
            OutputOfAsync($"{line} --portfolio pinned --project patient".Split(' '));

        Assert.Contains("Expected cost of the pin: 40, exactly.", await OnPatientAsync("pin --reason Promised."));
        await portfolio.WaitForStatusAsync("awaiting-approval");
        JsonNode proposal = (await portfolio.StateAsync())["proposal"]!;
        (await portfolio.ActAsync("accept", new { proposal = proposal["version"] })).Expect(HttpStatusCode.OK);
        const string Report = "report task-completed --task assay --success --cost 5.001 --report-id R-1";
        Assert.StartsWith("Stored report \"R-1\"", await OnPatientAsync(Report));
        Assert.StartsWith("Nothing to do", await OnPatientAsync(Report));
        string corrected = await OnPatientAsync("correct --cost 5.002 --success false --reason Mistyped.");

        Assert.Matches(@"result +│ success +│ failure", corrected);
        Assert.Matches(@"cost +│ 5\.001 +│ 5\.002", corrected);
        JsonNode completed = Assert.Single(await portfolio.EventsAsync("task-completed"));
        Assert.Equal($"http:{Environment.UserName}", completed.Text("actor"));
    }

    [Fact]
    public async Task A_revision_is_shown_first_needs_a_yes_and_overwrites_no_other()
    {
        var portfolio = new PortfolioClient(daemon.Url, "discovery");
        await portfolio.StartAsync(Samples.Portfolio());
        Finished printed = await daemon.RunAsync("definition", "--portfolio", "discovery");
        string mine = daemon.Folder.Write("mine.json", printed.Output.Replace("\"cost\": 70", "\"cost\": 75"));
        string theirs = daemon.Folder.Write("theirs.json", Samples.Portfolio(labs: 3));
        string[] reviseMine = ["revise", mine, "--reason", "Dearer."];
        Assert.Contains("revision 1.", printed.Error);
        AssertRefused("Change it with amsaa revise", await daemon.RunAsync("define", mine));

        Finished unconfirmed = await daemon.RunAsync(reviseMine);
        AssertRefused("was not confirmed", unconfirmed);
        Assert.Contains("project \"P1\", task \"tox\", outcome \"safe\", cost: 70 → 75", unconfirmed.Output);

        // Someone else's revision lands while the question is on the screen.
        await using ChildProcess asking = AmsaaProcess.Start([.. reviseMine, "--daemon", daemon.Url]);
        await asking.WaitForTextAsync("differences from revision 1");
        const string Reason = "Größer & more?";
        Finished other =
            await daemon.RunAsync("revise", theirs, "--reason", Reason, "--revision", "1", "--yes", "--json");
        await asking.Input.WriteLineAsync("y");
        AssertRefused("has been revised since", await asking.WaitForExitAsync());

        Finished stale = await daemon.RunAsync([.. reviseMine, "--revision", "1", "--yes"]);
        AssertRefused($"at revision {other.Json().Number("revision")}, not 1", stale);
        string fewerProjects = daemon.Folder.Write("fewer.json", Samples.Portfolio(projects: 1));
        AssertRefused("work on it is in the books", await daemon.RunAsync("revise", fewerProjects, "--preview"));

        JsonNode stored = Assert.Single(await portfolio.EventsAsync("portfolio-revised"));
        Assert.Equal("revision stored differences", other.Json().Names());
        Assert.Equal(Reason, stored["data"]!.Text("reason"));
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
        Assert.Contains(expected, await InProcess.RefusalAsync([.. line.Split(' '), "--daemon", daemon.Url]));

    [Fact]
    public async Task The_address_may_come_from_the_environment_and_a_daemon_that_is_not_there_exits_with_1()
    {
        using var port = new ClosedPort();
        var environment = new Dictionary<string, string> { ["AMSAA_DAEMON"] = $"http://{port.Address}" };

        await using ChildProcess amsaa = AmsaaProcess.Start(environment, "list", "--json");

        JsonElement json = (await amsaa.WaitForExitAsync()).Json(exitCode: 1);
        Assert.StartsWith($"The daemon at http://{port.Address}/ cannot be reached", json.Text("error"));
    }

    private async Task<string> OutputOfAsync(params string[] arguments) => (await daemon.RunAsync(arguments)).Output;

    private static void AssertRefused(string expected, Finished finished)
    {
        Assert.Contains(expected, finished.Error);
        Assert.Equal(2, finished.ExitCode);
    }
}
