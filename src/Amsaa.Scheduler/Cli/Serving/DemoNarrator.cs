using System.Text.Json;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Rules;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Serving;

/// <summary>What the demo needs of an event from the API.</summary>
internal sealed record LoggedEvent(long Version, string Type, JsonElement Data);

/// <summary>Tells the daemon's log as it grows, on the example's own calendar. The example counts in millions of dollars.</summary>
internal sealed class DemoNarrator(IAnsiConsole console, Portfolio example, TimeSpan fastTick)
{
    private DateTimeOffset _began;

    public int Decisions { get; private set; }

    public void Open(string dashboard)
    {
        console.Say($"{NumberText.Count(example.Projects.Length, "molecule")} compete for {NumberText.Count(example.Labs.Length, "lab")}. A quarter of a year passes every {Durations.Format(fastTick)}.", Terminal.Bold);
        console.Say("The labs are simulated, and the scheduler cannot see how a trial will end.");
        console.Say("Odds and durations are industry averages; revenues are illustrative.");
        console.Say($"Dashboard: {dashboard}/", Terminal.Bold);
        console.WriteLine();
    }

    public void Tell(LoggedEvent logged)
    {
        switch (logged.Type)
        {
            case "portfolio-defined":
                _began = logged.Data.GetProperty("start").GetDateTimeOffset();
                break;
            case "decision-made":
                TellDecision(logged.Data);
                break;
            case "task-completed":
                TellResult(logged.Data);
                break;
        }
    }

    /// <summary>The demo's daemon takes requests like any other, so a person may cancel a task or report one first.</summary>
    public void TellTrouble(string line) => console.Say($"{"",10}{"lab",-8}  {line}", Color.Yellow);

    public void Close(PortfolioView end)
    {
        Table table = Terminal.NewTable("Molecule", "Ended", "When", "Profit");
        table.Columns[3].RightAligned();
        foreach (ProjectView project in end.Projects)
        {
            AttemptView? last = project.Attempts is [.., var attempt] ? attempt : null;
            string fate = project.Status switch
            {
                ProjectStatus.Succeeded => "approved",
                ProjectStatus.Failed => $"failed in {last?.Task}",
                _ => $"dropped before {project.CurrentTask}",
            };
            table.AddPlainRow(project.Id.Value, fate, last?.FinishedAt is { } at ? Month(at) : "", Millions((double)project.Profit));
        }

        console.WriteLine();
        console.Write(table);
        console.Say($"Profit {Millions((double)end.Profit)}, discounted to {Month(_began)}, from {NumberText.Count(Decisions, "decision")} and {NumberText.Count(end.Version, "logged event")}.", Terminal.Bold);
        console.Say("That was one future: try another with --seed, or your own portfolio with decide.", Color.Grey);
    }

    public void Invite(string dashboard, string portfolio)
    {
        console.WriteLine();
        console.Say($"The dashboard stays up at {dashboard}/", Terminal.Bold);
        console.Say($"Steer the portfolio {portfolio} there, or import your own sheet.");
        console.Say("Ctrl-C stops the demo, and deletes all that it holds. amsaa serve keeps it.", Color.Grey);
    }

    private static string Millions(double amount) => $"{(amount < 0 ? "-" : "")}${NumberText.Money(Math.Abs(amount))}M";

    private static string Name(JsonElement task) => $"{task.GetProperty("project").GetString()} {task.GetProperty("task").GetString()}";

    private static double? Number(JsonElement data, string name) =>
        data.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.Number ? value.GetDouble() : null;

    private void TellDecision(JsonElement data)
    {
        Decisions++;
        string[] starts = [.. data.GetProperty("start").EnumerateArray().Select(start => $"{Name(start)} at {start.GetProperty("lab").GetString()}")];
        string proof = data.GetProperty("provenOptimal").GetBoolean() ? ", proven optimal" : "";
        string outlook = Number(data, "expectedProfit") is { } profit ? $"expected profit {Millions(profit)}{proof}" : "no estimate yet";
        Say(data.GetProperty("plannedFor").GetDateTimeOffset(), "decision", $"{(starts.Length == 0 ? "start nothing" : $"start {starts.Length}")}; {outlook}", starts.Length == 0 ? Color.Grey : Color.Aqua);
        foreach (string start in starts)
        {
            console.Say($"{"",20}→ {start}", Color.Aqua);
        }
    }

    private void TellResult(JsonElement data)
    {
        bool success = data.GetProperty("success").GetBoolean();
        string earnings = Number(data, "revenue") is { } revenue ? $", earning {Millions(revenue)}" : "";
        Say(data.GetProperty("finishedAt").GetDateTimeOffset(), success ? "passed" : "failed", $"{Name(data)}: {data.GetProperty("outcome").GetString()}{earnings}", success ? Color.Green : Color.Red);
    }

    private void Say(DateTimeOffset at, string kind, string text, Color color) => console.Say($"{Month(at)}  {kind,-8}  {text}", color);

    private string Month(DateTimeOffset fast) => $"{example.Start + (example.Tick * ((fast - _began) / fastTick)):MMM yyyy}";
}
