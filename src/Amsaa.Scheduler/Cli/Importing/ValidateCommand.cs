using System.CommandLine;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Importing;

internal sealed class ValidateCommand : Command
{
    private readonly Argument<string> _file = PortfolioFile.Argument();

    public ValidateCommand()
        : base("validate", "List every problem in a portfolio file, with its place and a fix.")
    {
        Add(_file);
        SetAction(Run);
    }

    public static string Describe(Portfolio portfolio) => string.Join(
        ", ",
        NumberText.Count(portfolio.Projects.Length, "project"),
        NumberText.Count(portfolio.Projects.Sum(project => project.Tasks.Length), "task"),
        NumberText.Count(portfolio.Labs.Length, "lab"),
        NumberText.Count(portfolio.Resources.Length, "shared resource"),
        $"a tick of {Durations.Format(portfolio.Tick)}");

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(_file);
        PortfolioReadResult result = PortfolioFile.Read(path);
        if (parsed.WantsJson())
        {
            Terminal.WriteJson(new { valid = result.Portfolio is not null, problems = result.Problems });
        }
        else if (result.Portfolio is { } portfolio)
        {
            WriteSummary(portfolio);
        }
        else
        {
            Terminal.Out.Say(PortfolioFile.CountProblems(path, result.Problems));
            Terminal.Out.WriteProblems(result.Problems);
        }

        return result.Portfolio is null ? ExitCode.BadInput : ExitCode.Done;
    }

    private static void WriteSummary(Portfolio portfolio)
    {
        int confirmingLabs = portfolio.Labs.Count(lab => lab.ConfirmWithin is not null);
        string?[] lines =
        [
            $"{UserText.Quote(portfolio.Name)} is valid: {Describe(portfolio)}.",
            InitialProgressNotes.Describe(portfolio),
            portfolio.RequireApproval ? "Each decision needs a planner's approval." : null,
            portfolio.TimeZone is { } zone ? $"Times with no offset are read in {zone}." : null,
            confirmingLabs > 0 ? $"{NumberText.Count(confirmingLabs, "lab")} must confirm each start." : null,
        ];
        Terminal.Out.SayEach(lines.OfType<string>());
    }
}
