using Amsaa.Planning.Forecasting;
using Amsaa.Planning.Statistics;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Forecasting;

/// <summary>A forecast for people, with the effect of the changes if there are any.</summary>
internal sealed class WhatIfPrinter(IAnsiConsole console, Portfolio portfolio)
{
    public void Write(WhatIfAnswer answer)
    {
        string policy = answer.Before.Policy == ForecastPolicy.Prices ? "price policy" : "priority rule";
        if (answer.Change is { } change)
        {
            string range = change is { Low: { } low, High: { } high } ? $", and between {NumberText.Money(low)} and {NumberText.Money(high)}" : "";
            string mean = NumberText.Gain(Interval.Exactly(change.Mean));
            console.Say($"Change in expected profit: {(answer.Exact ? mean : $"about {mean}{range}")}", Terminal.Bold);
        }

        console.Say(answer.Exact ? "Expected profit is exact: the best possible is proved." : $"Expected profit is the {policy}'s, and the best possible may be higher. ± is a 95% interval.");
        if (answer.PolicyChange is { } sampled)
        {
            console.Say($"Under that policy the change is {NumberText.Gain(sampled)}.");
        }

        WriteProfits(answer.After is null ? [("Forecast", answer.Before)] : [("As it is", answer.Before), ("Changed", answer.After)]);
        WriteProjects(answer.Before, answer.After);
        console.Say($"From {NumberText.Count(answer.Before.Runs, "future")} played by the {policy}, which stands in for full planning.", Color.Grey);
        console.Say("One future in ten earns P10 or less. Likely finish is the median, if the project succeeds.", Color.Grey);
        InitialProgressNotes.Write(console, portfolio);
    }

    private static Table NewTable(params string[] headings)
    {
        Table table = Terminal.NewTable(headings);
        foreach (TableColumn column in table.Columns.Skip(1))
        {
            column.RightAligned();
        }

        return table;
    }

    private void WriteProfits((string Name, Forecast Forecast)[] sides)
    {
        Table table = NewTable("", "Expected profit", "P10", "P50", "P90");
        foreach ((string name, Forecast forecast) in sides)
        {
            table.AddPlainRow(name, NumberText.Money(forecast.ExpectedProfit), NumberText.Money(forecast.Profit.P10), NumberText.Money(forecast.Profit.P50), NumberText.Money(forecast.Profit.P90));
        }

        console.Write(table);
    }

    private void WriteProjects(Forecast before, Forecast? after)
    {
        Table table = NewTable("Project", "Succeeds", "Fails", "Is dropped", "Likely finish");
        foreach ((int number, ProjectForecast project) in (after ?? before).Projects.Index())
        {
            string[] now = Cells(project), was = number < before.Projects.Length ? Cells(before.Projects[number]) : now;
            table.AddPlainRow([UserText.Clip(project.Project), .. was.Zip(now, (from, to) => from == to ? to : $"{from} → {to}")]);
        }

        console.Write(table);
    }

    private string[] Cells(ProjectForecast project) => [NumberText.Percent(project.ChanceOfSuccess), NumberText.Percent(project.ChanceOfFailure), NumberText.Percent(project.ChanceOfDrop), Finish(project)];

    private string Finish(ProjectForecast project) => project switch
    {
        { FinishAt.P50: var date } => portfolio.Tick < TimeSpan.FromDays(1) ? $"{date:u}" : $"{(portfolio.TimeZone is { } zone ? TimeZones.ClockIn(zone, date) : date.UtcDateTime):yyyy-MM-dd}",
        { Finish.P50: var tick } => $"tick {tick:N0}",
        _ => "none",
    };
}
