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

/// <summary>Shows the daemon's log as it grows, on the example's own calendar and in millions of dollars.</summary>
internal sealed class DemoNarrator(IAnsiConsole console, Portfolio example, TimeSpan fastTick)
{
    private DateTimeOffset _began;

    public int Decisions { get; private set; }

    public void WriteIntroduction(string dashboard)
    {
        string molecules = NumberText.Count(example.Projects.Length, "molecule");
        string labs = NumberText.Count(example.Labs.Length, "lab");
        string speed = $"A quarter of a year passes every {Durations.Format(fastTick)}.";
        console.Say($"{molecules} compete for {labs}. {speed}", Terminal.Bold);
        console.Say("The labs are simulated, and the scheduler cannot see how a trial will end.");
        console.Say("Odds and durations are industry averages; revenues are illustrative.");
        console.Say($"Dashboard: {dashboard}/", Terminal.Bold);
        console.WriteLine();
    }

    public void WriteEvent(LoggedEvent logged)
    {
        switch (logged.Type)
        {
            case "portfolio-defined":
                _began = logged.Data.GetProperty("start").GetDateTimeOffset();
                break;
            case "decision-made":
                WriteDecision(logged.Data);
                break;
            case "task-completed":
                WriteResult(logged.Data);
                break;
        }
    }

    /// <summary>The demo's daemon takes requests like any other, so a person may cancel or report a task.</summary>
    public void WriteLabWarning(string line) => console.Say($"{"",10}{"lab",-8}  {line}", Color.Yellow);

    public void WriteSummary(PortfolioView end)
    {
        console.WriteLine();
        IEnumerable<string[]> rows = end.Projects.Select(Cells);
        console.Write(Terminal.NewTable(["Molecule", "Ended", "When", "Profit"], rows, rightAligned: 3));
        string profit = $"Profit {Millions((double)end.Profit)}, discounted to {Month(_began)}";
        string events = NumberText.Count(end.Version, "logged event");
        console.Say($"{profit}, from {NumberText.Count(Decisions, "decision")} and {events}.", Terminal.Bold);
        console.Say("That was one future: try another with --seed, or your own portfolio with decide.", Color.Grey);
    }

    public void WriteInvitation(string dashboard, string portfolio)
    {
        console.WriteLine();
        console.Say($"The dashboard stays up at {dashboard}/", Terminal.Bold);
        console.Say($"Steer the portfolio {portfolio} there, or import your own sheet.");
        console.Say("Ctrl-C stops the demo, and deletes all that it holds. amsaa serve keeps it.", Color.Grey);
    }

    private string[] Cells(ProjectView project)
    {
        AttemptView? last = project.Attempts is [.., var attempt] ? attempt : null;
        string ending = project.Status switch
        {
            ProjectStatus.Succeeded => "approved",
            ProjectStatus.Failed => $"failed in {last?.Task}",
            _ => $"dropped before {project.CurrentTask}",
        };
        string month = last?.FinishedAt is { } end ? Month(end) : "";
        return [project.Id.Value, ending, month, Millions((double)project.Profit)];
    }

    private void WriteDecision(JsonElement data)
    {
        Decisions++;
        JsonElement[] starts = [.. data.GetProperty("start").EnumerateArray()];
        string choice = starts is [] ? "start nothing" : $"start {starts.Length}";
        string proof = data.GetProperty("provenOptimal").GetBoolean() ? ", proven optimal" : "";
        string outlook = Number(data, "expectedProfit") is { } profit
            ? $"expected profit {Millions(profit)}{proof}"
            : "no estimate yet";
        Color colour = starts is [] ? Color.Grey : Color.Aqua;
        WriteLine(data.GetProperty("plannedFor"), "decision", $"{choice}; {outlook}", colour);
        console.SayEach(starts.Select(start => $"{"",20}→ {TaskName(start)} at {Text(start, "lab")}"), Color.Aqua);
    }

    private void WriteResult(JsonElement data)
    {
        (string result, Color colour) =
            data.GetProperty("success").GetBoolean() ? ("passed", Color.Green) : ("failed", Color.Red);
        string earnings = Number(data, "revenue") is { } revenue ? $", earning {Millions(revenue)}" : "";
        string outcome = $"{TaskName(data)}: {Text(data, "outcome")}";
        WriteLine(data.GetProperty("finishedAt"), result, outcome + earnings, colour);
    }

    private void WriteLine(JsonElement time, string kind, string text, Color colour) =>
        console.Say($"{Month(time.GetDateTimeOffset())}  {kind,-8}  {text}", colour);

    private string Month(DateTimeOffset realTime)
    {
        double ticks = (realTime - _began) / fastTick;
        return $"{example.Start + (example.Tick * ticks):MMM yyyy}";
    }

    private static string Millions(double amount) => $"{(amount < 0 ? "-" : "")}${NumberText.Money(Math.Abs(amount))}M";

    private static string TaskName(JsonElement data) => $"{Text(data, "project")} {Text(data, "task")}";

    private static string? Text(JsonElement data, string name) => data.GetProperty(name).GetString();

    private static double? Number(JsonElement data, string name) =>
        data.TryGetProperty(name, out JsonElement value) && value.ValueKind == JsonValueKind.Number
            ? value.GetDouble()
            : null;
}
