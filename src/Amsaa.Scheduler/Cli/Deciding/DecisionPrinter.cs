using Amsaa.Planning.Decisions;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.Views;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Deciding;

/// <summary>What <c>decide</c> shows to people.</summary>
internal sealed class DecisionPrinter(Portfolio portfolio, PlanSettings settings, Decision decision)
{
    public void Write()
    {
        WriteRunning();
        WriteStarts();
        WriteProfit();
        WriteSection("Runners-up", ["Choice", "Gives up", "Verdict"], [.. decision.Alternatives.Select(Cells)]);
        string gain = $"Would add, each tick of {Durations.Format(portfolio.Tick)}";
        WriteSection("Bottlenecks", ["One more", gain], [.. decision.Prices.Select(Cells)]);
        Terminal.Out.WriteLine();
        if (decision.Fallback is { } cause)
        {
            Terminal.Out.Say($"The priority rule answered, because {settings.Planner} {Explain(cause)}", Color.Yellow);
        }

        InitialProgressNotes.Write(portfolio);
        string time = $"{decision.Elapsed.TotalMilliseconds:N0} ms";
        long scenarios = decision.Work.Scenarios;
        string sample = scenarios == 0 ? "" : $" from {NumberText.Count(scenarios, "scenario")}";
        Terminal.Note($"Decided in {time}{sample} (planner {settings.Planner}, seed {settings.Seed}).");
    }

    private string Explain(FallbackCause cause) => cause switch
    {
        FallbackCause.Deadline => "had no answer by the deadline. Try a longer --deadline.",
        FallbackCause.Memory => "ran out of memory. Try a larger --memory.",
        FallbackCause.Stall => "would have left every lab idle on the word of a small sample.",
        FallbackCause.Size => "had no time to read so large a portfolio. The rule saw only each project's next task. "
            + "Try a longer --deadline.",
        _ => $"failed: {decision.Error?.Message}",
    };

    // Without these tasks, it would not be clear why their labs are given nothing.
    private void WriteRunning()
    {
        List<string[]> rows = [];
        foreach (Project project in portfolio.Projects)
        {
            if (project.Running is { } running)
            {
                TaskId task = project.Tasks[project.Done.Length].Id;
                rows.Add([project.Id.Value, task.Value, running.Lab.Value, NumberText.Count(running.Elapsed, "tick")]);
            }
        }

        if (rows.Count > 0)
        {
            Terminal.Heading("Already running");
            Terminal.WriteTable(["Project", "Task", "Lab", "For"], rows);
        }
    }

    private void WriteStarts()
    {
        if (decision.Starts.IsEmpty)
        {
            Terminal.Heading("Start nothing now.");
            return;
        }

        Terminal.Heading("Start now");
        Terminal.WriteTable(["Project", "Task", "Lab"], decision.Starts.Select(Cells));
    }

    private void WriteProfit()
    {
        if (decision is { ExpectedProfit: { } best, ProvenOptimal: true })
        {
            Terminal.Out.Say($"Expected profit: {NumberText.Money(best)}. This decision is proven optimal.");
            return;
        }

        Terminal.Out.Say(decision.ExpectedProfit is { } profit
            ? $"Expected profit: {NumberText.Money(profit, decision.StandardError)}. "
                + "This is an estimate; the decision is not proven optimal."
            : "There was no time to estimate the profit.");
        if (decision.UpperBound is { } bound)
        {
            bool isAboveBound = decision.ExpectedProfit > bound;
            string caveat = isAboveBound ? " The estimate is above that, so its sample is optimistic." : "";
            Terminal.Out.Say($"No way of scheduling can expect more than {NumberText.Money(bound)}.{caveat}");
        }
    }

    /// <summary>A table whose second column holds amounts, or nothing if it has no rows.</summary>
    private static void WriteSection(string title, string[] headings, string[][] rows)
    {
        if (rows.Length > 0)
        {
            Terminal.Out.WriteLine();
            Terminal.Heading(title);
            Terminal.WriteTable(headings, rows, rightAligned: 1);
        }
    }

    private string[] Cells(TaskStart start)
    {
        Project project = portfolio.Projects[start.Project];
        return [project.Id.Value, project.Tasks[start.Task].Id.Value, portfolio.Labs[start.Lab].Id.Value];
    }

    private string[] Cells(Alternative other) =>
    [
        ChoiceText.Contrast(ProjectsIn(decision.Starts), ProjectsIn(other.Starts), CommaList),
        NumberText.Money(other.GivesUp, other.StandardError),
        other switch
        {
            { TooCloseToCall: true } => "too close to call",
            { GivesUp: > 0 } => "worse",
            _ => "no better",
        },
    ];

    private static string[] Cells(CapacityPrice price) =>
        [ChoiceText.Capacity(price.Kind == CapacityKind.Lab, price.Name), NumberText.Money(price.PerTick)];

    private static string CommaList(ProjectId[] projects) => string.Join<ProjectId>(", ", projects);

    private ProjectId[] ProjectsIn(ImmutableArray<TaskStart> starts) =>
        [.. starts.Select(start => portfolio.Projects[start.Project].Id)];
}
