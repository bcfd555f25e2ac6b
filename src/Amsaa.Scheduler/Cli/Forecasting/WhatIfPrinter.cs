using Amsaa.Planning.Forecasting;
using Amsaa.Planning.Statistics;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Forecasting;

/// <summary>A forecast for people, with the effect of the changes if there are any.</summary>
internal sealed class WhatIfPrinter(Portfolio portfolio, WhatIfAnswer answer)
{
    public void Write()
    {
        string policy = answer.Before.Policy == ForecastPolicy.Prices ? "price policy" : "priority rule";
        if (answer.Change is { } change)
        {
            Terminal.Heading($"Change in expected profit: {Describe(change)}");
        }

        Terminal.Out.Say(answer.Exact
            ? "Expected profit is exact: the best possible is proved."
            : $"Expected profit is the {policy}'s, and the best possible may be higher. ± is a 95% interval.");
        if (answer.PolicyChange is { } sampled)
        {
            Terminal.Out.Say($"Under that policy the change is {NumberText.Gain(sampled)}.");
        }

        string[][] profits = answer.After is null
            ? [ProfitRow("Forecast", answer.Before)]
            : [ProfitRow("As it is", answer.Before), ProfitRow("Changed", answer.After)];
        IEnumerable<string[]> projects = (answer.After ?? answer.Before).Projects.Select(ProjectRow);
        Terminal.WriteTable(["", "Expected profit", "P10", "P50", "P90"], profits, rightAligned: [1, 2, 3, 4]);
        Terminal.WriteTable(
            ["Project", "Succeeds", "Fails", "Is dropped", "Likely finish"], projects, rightAligned: [1, 2, 3, 4]);

        string futures = NumberText.Count(answer.Before.Runs, "future");
        Terminal.Note($"From {futures} played by the {policy}, which stands in for full planning.");
        Terminal.Note("One future in ten earns P10 or less. Likely finish is the median, if the project succeeds.");
        InitialProgressNotes.Write(portfolio);
    }

    private string Describe(Interval change)
    {
        string mean = NumberText.Gain(Interval.Exactly(change.Mean));
        string range = change is { Low: { } low, High: { } high }
            ? $", and between {NumberText.Money(low)} and {NumberText.Money(high)}"
            : "";
        return answer.Exact ? mean : $"about {mean}{range}";
    }

    private static string[] ProfitRow(string name, Forecast forecast) =>
    [
        name,
        NumberText.Money(forecast.ExpectedProfit),
        NumberText.Money(forecast.Profit.P10),
        NumberText.Money(forecast.Profit.P50),
        NumberText.Money(forecast.Profit.P90),
    ];

    private string[] ProjectRow(ProjectForecast project, int number)
    {
        bool isAdded = number >= answer.Before.Projects.Length;
        string[] after = Figures(project);
        string[] before = isAdded ? after : Figures(answer.Before.Projects[number]);
        return [UserText.Clip(project.Project), .. before.Zip(after, (from, to) => from == to ? to : $"{from} → {to}")];
    }

    private string[] Figures(ProjectForecast project) =>
    [
        NumberText.Percent(project.ChanceOfSuccess),
        NumberText.Percent(project.ChanceOfFailure),
        NumberText.Percent(project.ChanceOfDrop),
        LikelyFinish(project),
    ];

    private string LikelyFinish(ProjectForecast project) => project switch
    {
        { FinishAt.P50: var time } when portfolio.Tick < TimeSpan.FromDays(1) => $"{time:u}",
        { FinishAt.P50: var time } when portfolio.TimeZone is { } zone =>
            $"{TimeZones.LocalTimeIn(zone, time):yyyy-MM-dd}",
        { FinishAt.P50: var time } => $"{time.UtcDateTime:yyyy-MM-dd}",
        { Finish.P50: var tick } => $"tick {tick:N0}",
        _ => "none",
    };
}
