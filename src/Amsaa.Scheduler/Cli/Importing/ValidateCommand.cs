using System.CommandLine;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;

namespace Amsaa.Scheduler.Cli.Importing;

internal static class ValidateCommand
{
    public static Command Create()
    {
        Argument<string> file = PortfolioFile.Argument();
        var command = new Command("validate", "List every problem in a portfolio file, with its place and a fix.") { file };
        command.SetAction(parsed => Run(parsed.GetRequiredValue(file), parsed.GetValue(CommonOptions.Json)));
        return command;
    }

    private static int Run(string path, bool json)
    {
        PortfolioReadResult result = PortfolioFile.Read(path);
        if (json)
        {
            Terminal.WriteJson(new { valid = result.Portfolio is not null, problems = result.Problems });
        }
        else if (result.Portfolio is { } portfolio)
        {
            Terminal.Out.Say($"{UserText.Quote(portfolio.Name)} is valid: {Describe(portfolio)}.");
            Array.ForEach([.. Particulars(portfolio)], line => Terminal.Out.Say(line));
        }
        else
        {
            Terminal.Out.Say(PortfolioFile.Verdict(path, result));
            Terminal.WriteProblems(Terminal.Out, result.Problems);
        }

        return result.Portfolio is null ? ExitCode.BadInput : ExitCode.Done;
    }

    private static IEnumerable<string> Particulars(Portfolio portfolio) => new[]
    {
        InitialProgressNotes.Describe(portfolio) is { } work ? $"At the start, {work}." : null,
        portfolio.RequireApproval ? "Each decision needs a planner's approval." : null,
        portfolio.TimeZone is { } zone ? $"Times with no offset are read in {zone}." : null,
        portfolio.Labs.Count(lab => lab.ConfirmWithin is not null) is > 0 and var labs ? $"{NumberText.Count(labs, "lab")} must confirm each start." : null,
    }.OfType<string>();

    public static string Describe(Portfolio portfolio) => string.Join(
        ", ",
        NumberText.Count(portfolio.Projects.Length, "project"),
        NumberText.Count(portfolio.Projects.Sum(project => project.Tasks.Length), "task"),
        NumberText.Count(portfolio.Labs.Length, "lab"),
        NumberText.Count(portfolio.Resources.Length, "shared resource"),
        $"a tick of {Durations.Format(portfolio.Tick)}");
}
