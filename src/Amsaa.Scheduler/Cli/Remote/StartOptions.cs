using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>A set of starts, as <c>--start A --in "Lab 1" --start B</c>. Ids are free text, so no character could separate two in one value.</summary>
internal sealed class StartOptions
{
    private readonly Option<string[]> _project;
    private readonly Option<string[]> _lab;
    private readonly Option<bool> _nothing;

    public StartOptions(Command command, string name, string description)
    {
        command.Options.Add(_project = new(name) { Description = $"{description} Give it once for each project.", HelpName = "project" });
        command.Options.Add(_lab = new("--in") { Description = $"The lab for the {name} before it. By default, any that suits.", HelpName = "lab" });
        command.Options.Add(_nothing = new($"{name}-nothing") { Description = "Start no task." });
    }

    /// <summary>Null when none of the options is given.</summary>
    public JsonNode? Read(ParseResult parsed)
    {
        JsonArray starts = [];
        foreach ((Token option, Token value) in parsed.Tokens.Zip(parsed.Tokens.Skip(1)).Where(pair => pair.First.Type == TokenType.Option))
        {
            if (option.Value == _project.Name)
            {
                starts.Add(new JsonObject { ["project"] = ValueOf(option, value) });
            }
            else if (option.Value == _lab.Name && starts.LastOrDefault()?.AsObject().TryAdd("lab", ValueOf(option, value)) is not true)
            {
                throw new CommandException(ExitCode.BadInput, $"Each {_lab.Name} must follow its own {_project.Name}, as in {_project.Name} A {_lab.Name} \"Lab 1\".");
            }
        }

        return !parsed.GetValue(_nothing) ? (starts.Count > 0 ? starts : null)
            : starts.Count == 0 ? starts
            : throw new CommandException(ExitCode.BadInput, $"Give {_project.Name} or {_nothing.Name}, not both.");
    }

    private static string ValueOf(Token option, Token value) =>
        value.Type == TokenType.Argument ? value.Value : throw new CommandException(ExitCode.BadInput, $"{option.Value} needs an id after it.");
}
