using System.CommandLine;
using System.CommandLine.Help;
using System.Text;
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

/// <summary>The <c>amsaa</c> command. Every failure ends as a message and an exit code, never a stack trace.</summary>
internal static class CommandLine
{
    // Long enough for the daemon to finish its appends after Ctrl-C or SIGTERM.
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(45);

    public static async Task<int> RunAsync(string[] args)
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        try
        {
            return await InvokeAsync(args is [] ? ["--help"] : args, Console.Out);
        }
        catch (Exception error)
        {
            CommandException failure = Explain(error);
            Terminal.WriteError(failure.Message);
            Terminal.Error.WriteProblems(failure.Problems);
            if (args.Contains(CommonOptions.Json.Name))
            {
                Terminal.WriteJson(new { error = failure.Message, problems = failure.Problems });
            }

            return failure.ExitCode;
        }
    }

    /// <summary>Runs a command, and throws if it fails.</summary>
    public static Task<int> InvokeAsync(string[] args, TextWriter helpOutput)
    {
        // Without this, an id or a file name that begins with @ would be read as a file of arguments.
        ParseResult parsed = CreateRoot().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            throw UsageError.Of(parsed);
        }

        return parsed.InvokeAsync(new InvocationConfiguration
        {
            Output = helpOutput,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = StopTimeout,
        });
    }

    private static Command CreateRoot()
    {
        Command[] local =
        [
            new DemoCommand(), new ServeCommand(), new KeysCommand(), new LabsCommand(),
            new ImportCommand(), new ValidateCommand(),
            new DecideCommand(), new SimulateCommand(), new CompareCommand(), new WhatIfCommand(),
            new ReplayCommand(), new VerifyCommand(), new ExportCommand(), new CopyCommand(), new BackupCommand(),
        ];
        Command[] remote =
        [
            new ListCommand(), new StatusCommand(), new DefineCommand(), new DefinitionCommand(),
            new ReviseCommand(), new ReportCommand(), new ParkedCommand(),
        ];
        Command[] actions = [.. ActionKind.All.Select(kind => new ActionCommand(kind))];
        var help = new GroupedHelp(("With a running daemon", remote), ("To change its plan", actions));

        var root = new Command("amsaa", "Schedules a pharma pipeline's tasks on its labs, under uncertainty.");
        root.AddAll([.. local, .. remote, .. actions]);
        root.AddAll(CommonOptions.Json, new HelpOption("--help", "-h") { Action = help }, new VersionOption());
        return root;
    }

    private static CommandException Explain(Exception error) => error switch
    {
        CommandException failure => failure,
        BadSettingException => new BadInputException(error.Message),
        OperationCanceledException { InnerException: not TimeoutException } =>
            new CommandException(ExitCode.Interrupted, "Interrupted."),
        _ => new CommandException(ExitCode.Failed, $"{error.Message} ({error.GetType().Name})"),
    };
}
