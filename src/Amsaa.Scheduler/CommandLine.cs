using System.CommandLine;
using System.CommandLine.Help;
using System.Text;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Cli;
using Amsaa.Scheduler.Cli.Auditing;
using Amsaa.Scheduler.Cli.Comparing;
using Amsaa.Scheduler.Cli.Deciding;
using Amsaa.Scheduler.Cli.Forecasting;
using Amsaa.Scheduler.Cli.Importing;
using Amsaa.Scheduler.Cli.Remote;
using Amsaa.Scheduler.Cli.Serving;
using Amsaa.Scheduler.Cli.Stores;
using Amsaa.Scheduler.Core.Security;
using Amsaa.Scheduler.Domain.Actions;

namespace Amsaa.Scheduler;

/// <summary>The <c>amsaa</c> command. Every failure ends here as a message and an exit code, never a stack trace.</summary>
internal static class CommandLine
{
    // Long enough for the daemon to finish its appends after Ctrl-C or SIGTERM.
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(45);

    public static Command Create()
    {
        var root = new Command("amsaa", "Schedules a pharma pipeline's tasks on its labs, under uncertainty.")
        {
            DemoCommand.Create(),
            ServeCommand.Create(),
            KeysCommand.Create(),
            LabsCommand.Create(),
            ImportCommand.Create(),
            ValidateCommand.Create(),
            DecideCommand.Create(),
            SimulateCommand.Create(),
            CompareCommand.Create(),
            WhatIfCommand.Create(),
            ReplayCommand.Create(),
            VerifyCommand.Create(),
            ExportCommand.Create(),
            CopyCommand.Create(),
            BackupCommand.Create(),
        };
        var help = new GroupedHelp(
            ("With a running daemon", [StatusCommands.List(), StatusCommands.Status(), DefinitionCommands.Define(), DefinitionCommands.Definition(), ReviseCommand.Create(), ReportCommand.Create(), ParkedCommand.Create()]),
            ("To change its plan", [.. ActionKind.All.Select(ActionCommand.Create)]));
        help.Commands.ToList().ForEach(root.Subcommands.Add);
        root.Options.Add(CommonOptions.Json);
        root.Options.Add(new HelpOption("--help", "-h") { Action = help });
        root.Options.Add(new VersionOption());
        return root;
    }

    public static async Task<int> RunAsync(string[] args)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

        // Without this, an id or a file name that begins with @ would be read as a file of arguments.
        ParseResult parsed = Create().Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        bool json = args.Contains(CommonOptions.Json.Name);
        try
        {
            return parsed.Errors.Count > 0
                ? throw UsageError.Of(parsed)
                : await parsed.InvokeAsync(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = StopTimeout });
        }
        catch (CommandException failure)
        {
            return Fail(failure, json);
        }
        catch (BadSettingException failure)
        {
            return Fail(new CommandException(ExitCode.BadInput, failure.Message), json);
        }
        catch (OperationCanceledException stop) when (stop.InnerException is not TimeoutException)
        {
            return Fail(new CommandException(ExitCode.Interrupted, "Interrupted."), json);
        }
        catch (Exception error)
        {
            return Fail(new CommandException(ExitCode.Failed, $"{error.Message} ({error.GetType().Name})"), json);
        }
    }

    private static int Fail(CommandException failure, bool json)
    {
        Console.Error.WriteLine($"amsaa: {UserText.Printable(failure.Message)}");
        Terminal.WriteProblems(Terminal.Error, failure.Problems);
        if (json)
        {
            Terminal.WriteJson(new { error = failure.Message, problems = failure.Problems });
        }

        return failure.ExitCode;
    }
}
