using System.CommandLine;
using Amsaa.Planning;
using Amsaa.Planning.Decisions;
using Amsaa.Planning.Forecasting;

namespace Amsaa.Scheduler.Cli.Forecasting;

internal sealed class WhatIfCommand : Command
{
    private readonly Argument<string> _file = PortfolioFile.Argument();
    private readonly ChangeOptions _changes = new();
    private readonly Option<ulong?> _seed = CommonOptions.Seed();
    private readonly Option<TimeSpan?> _deadline = NewOption.Duration(
        "--deadline", "The longest to seek an exact answer, before the changes and again after. [default: 3s]");
    private readonly Option<int?> _runs = NewOption.Whole(
        "--runs",
        "How many futures to play. [default: 100 to 10000, by the portfolio's size]",
        WhatIf.FewestRuns,
        WhatIf.MostRuns);

    public WhatIfCommand()
        : base("what-if", "Forecast a portfolio, and show what some changes would gain or lose.")
    {
        this.AddAll([_file, .. _changes.All, _deadline, _runs, _seed]);
        this.SetBlockingAction(Run);
    }

    private int Run(ParseResult parsed, CancellationToken stop)
    {
        var situation = Situation.AtStart(PortfolioFile.Load(parsed.GetRequiredValue(_file)));
        WhatIfChanges changes = _changes.Read(parsed, situation);
        var settings = new PlanSettings
        {
            Deadline = parsed.GetValue(_deadline) ?? WhatIf.UsualDeadline,
            Seed = parsed.GetValue(_seed) ?? 0,
        };
        WhatIfAnswer answer = ProgressDisplay.WithSpinner("Forecasting", quiet: parsed.WantsJson(), () =>
        {
            Planners.WarmUp(Planners.Default);
            return WhatIf.Answer(situation, changes, settings, parsed.GetValue(_runs), stop);
        });
        parsed.Print(answer, new WhatIfPrinter(situation.Portfolio, answer).Write);
        return ExitCode.Done;
    }
}
