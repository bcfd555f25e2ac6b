using System.CommandLine;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Forecasting;

internal static class WhatIfCommand
{
    public static Command Create()
    {
        Argument<string> file = PortfolioFile.Argument();
        var changes = new ChangeOptions();
        Option<TimeSpan?> deadline = CommonOptions.Duration("--deadline", "The longest to seek an exact answer, before the changes and again after. [default: 3s]");
        Option<int?> runs = CommonOptions.Whole("--runs", "How many futures to play. [default: 100 to 10000, by the portfolio's size]", WhatIf.FewestRuns, WhatIf.MostRuns);
        Option<ulong?> seed = CommonOptions.Seed("Chooses the random futures. [default: 0]");
        var command = new Command("what-if", "Forecast a portfolio, and show what some changes would gain or lose.") { file };
        foreach (Option option in changes.All.Concat([deadline, runs, seed]))
        {
            command.Options.Add(option);
        }

        command.SetAction((parsed, cancellation) => Task.Run(
            () =>
            {
                var situation = Situation.AtStart(PortfolioFile.Load(parsed.GetRequiredValue(file)));
                var settings = new PlanSettings { Deadline = parsed.GetValue(deadline) ?? WhatIf.UsualDeadline, Seed = parsed.GetValue(seed) ?? 0 };
                Run(situation, changes.Read(parsed, situation), settings, parsed.GetValue(runs), parsed.GetValue(CommonOptions.Json), cancellation);
            },
            cancellation));
        return command;
    }

    private static void Run(Situation situation, WhatIfChanges changes, PlanSettings settings, int? runs, bool json, CancellationToken cancellation)
    {
        if (json)
        {
            Terminal.WriteJson(Answer());
        }
        else
        {
            WhatIfAnswer answer = Terminal.Error.Profile.Capabilities.Interactive ? Terminal.Error.Status().Start("Forecasting", _ => Answer()) : Answer();
            new WhatIfPrinter(Terminal.Out, situation.Portfolio).Write(answer);
        }

        WhatIfAnswer Answer()
        {
            Planners.WarmUp(Planners.Default);
            return WhatIf.Answer(situation, changes, settings, runs, cancellation);
        }
    }
}
