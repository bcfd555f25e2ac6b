using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Amsaa.Scheduler.Cli;

/// <summary>The usual help, except that <c>amsaa --help</c> lists some commands under headings.</summary>
internal sealed class GroupedHelp(params (string Heading, Command[] Commands)[] groups) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        if (parseResult.CommandResult != parseResult.RootCommandResult)
        {
            return new HelpAction().Invoke(parseResult);
        }

        // They are hidden from the usual list only now, because a hidden command has no help of its own.
        List<Command> grouped = [.. groups.SelectMany(group => group.Commands)];
        grouped.ForEach(command => command.Hidden = true);
        int exitCode = new HelpAction().Invoke(parseResult);
        int width = grouped.Max(command => command.Name.Length);
        TextWriter output = parseResult.InvocationConfiguration.Output;
        foreach ((string heading, Command[] commands) in groups)
        {
            output.WriteLine($"{heading}:");
            foreach (Command command in commands)
            {
                string? firstSentence = command.Description?.Split(". ")[0].TrimEnd('.');
                output.WriteLine($"  {command.Name.PadRight(width)}  {firstSentence}.");
            }

            output.WriteLine();
        }

        return exitCode;
    }
}
