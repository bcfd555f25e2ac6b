using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Deciding;

/// <summary>A decision in plain words.</summary>
internal sealed class DecisionPrinter(IAnsiConsole console, Portfolio portfolio)
{
    public void Write(PlanSettings settings, Decision decision)
    {
        WriteRunning();
        WriteStarts(decision.Starts);
        WriteProfit(decision);
        WriteAlternatives(decision);
        WritePrices(decision.Prices);
        console.WriteLine();
        if (decision.Fallback is { } cause)
        {
            console.Say($"The priority rule answered, because {settings.Planner} {Explain(cause, decision.Error)}", Color.Yellow);
        }

        InitialProgressNotes.Write(console, portfolio);
        string sample = decision.Work.Scenarios == 0 ? "" : $" from {NumberText.Count(decision.Work.Scenarios, "scenario")}";
        console.Say($"Decided in {decision.Elapsed.TotalMilliseconds:N0} ms{sample} (planner {settings.Planner}, seed {settings.Seed}).", Color.Grey);
    }

    private static string Explain(FallbackCause cause, Exception? error) => cause switch
    {
        FallbackCause.Deadline => "had no answer by the deadline. Try a longer --deadline.",
        FallbackCause.Memory => "ran out of memory. Try a larger --memory.",
        FallbackCause.Stall => "would have left every lab idle on the word of a small sample.",
        FallbackCause.Size => "had no time to read so large a portfolio. The rule saw only each project's next task. Try a longer --deadline.",
        _ => $"failed: {error?.Message}",
    };

    // Without them, it would not be clear why their labs are given nothing.
    private void WriteRunning()
    {
        Table table = Terminal.NewTable("Project", "Task", "Lab", "For");
        foreach (Project project in portfolio.Projects)
        {
            if (project.Running is { } running)
            {
                table.AddPlainRow(project.Id.Value, project.Tasks[project.Done.Length].Id.Value, running.Lab.Value, NumberText.Count(running.Elapsed, "tick"));
            }
        }

        if (table.Rows.Count > 0)
        {
            console.Say("Already running", Terminal.Bold);
            console.Write(table);
        }
    }

    private void WriteStarts(ImmutableArray<TaskStart> starts)
    {
        if (starts.IsEmpty)
        {
            console.Say("Start nothing now.", Terminal.Bold);
            return;
        }

        console.Say("Start now", Terminal.Bold);
        Table table = Terminal.NewTable("Project", "Task", "Lab");
        foreach (TaskStart start in starts)
        {
            Project project = portfolio.Projects[start.Project];
            table.AddPlainRow(project.Id.Value, project.Tasks[start.Task].Id.Value, portfolio.Labs[start.Lab].Id.Value);
        }

        console.Write(table);
    }

    private void WriteProfit(Decision decision)
    {
        if (decision.ExpectedProfit is not { } profit)
        {
            console.Say("There was no time to estimate the profit.");
        }
        else if (decision.ProvenOptimal)
        {
            console.Say($"Expected profit: {NumberText.Money(profit)}. This decision is proven optimal.");
            return;
        }
        else
        {
            console.Say($"Expected profit: {NumberText.Money(profit, decision.StandardError)}. This is an estimate; the decision is not proven optimal.");
        }

        if (decision.UpperBound is { } bound)
        {
            string caveat = decision.ExpectedProfit > bound ? " The estimate is above that, so its sample is optimistic." : "";
            console.Say($"No way of scheduling can expect more than {NumberText.Money(bound)}.{caveat}");
        }
    }

    private void WriteAlternatives(Decision decision)
    {
        if (decision.Alternatives.IsEmpty)
        {
            return;
        }

        Table table = Terminal.NewTable("Choice", "Gives up", "Verdict");
        table.Columns[1].RightAligned();
        foreach (Alternative alternative in decision.Alternatives)
        {
            string verdict = alternative.TooCloseToCall ? "too close to call" : alternative.GivesUp > 0 ? "worse" : "no better";
            table.AddPlainRow(Contrast(decision.Starts, alternative.Starts), NumberText.Money(alternative.GivesUp, alternative.StandardError), verdict);
        }

        console.WriteLine();
        console.Say("Runners-up", Terminal.Bold);
        console.Write(table);
    }

    private string Contrast(ImmutableArray<TaskStart> chosen, ImmutableArray<TaskStart> other) =>
        ChoiceText.Contrast(ProjectsIn(chosen), ProjectsIn(other), projects => string.Join<ProjectId>(", ", projects));

    private ProjectId[] ProjectsIn(ImmutableArray<TaskStart> starts) =>
        [.. starts.Select(start => portfolio.Projects[start.Project].Id)];

    private void WritePrices(ImmutableArray<CapacityPrice> prices)
    {
        if (prices.IsEmpty)
        {
            return;
        }

        Table table = Terminal.NewTable("One more", $"Would add, each tick of {Durations.Format(portfolio.Tick)}");
        table.Columns[1].RightAligned();
        foreach (CapacityPrice price in prices)
        {
            table.AddPlainRow(ChoiceText.Capacity(price.Kind == CapacityKind.Lab, price.Name), NumberText.Money(price.PerTick));
        }

        console.WriteLine();
        console.Say("Bottlenecks", Terminal.Bold);
        console.Write(table);
    }
}
