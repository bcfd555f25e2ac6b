using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>
/// A set of starts, as <c>--start A --in "Lab 1" --start B</c>. Ids are free text, so no character could separate two
/// of them in one value.
/// </summary>
internal sealed class StartOptions(string name, string description)
{
    private readonly Option<string[]> _project =
        NewOption.Repeatable(name, "project", $"{description} Give it once for each project.");
    private readonly Option<string[]> _lab =
        NewOption.Repeatable("--in", "lab", $"The lab for the {name} before it. By default, any that suits.");
    private readonly Option<bool> _nothing = NewOption.Flag($"{name}-nothing", "Start no task.");

    public IEnumerable<Option> All => [_project, _lab, _nothing];

    /// <summary>Null when none of the options is given.</summary>
    public JsonNode? Read(ParseResult parsed)
    {
        // Only the tokens say which lab came after which project.
        JsonArray starts = [];
        foreach ((Token option, Token value) in parsed.Tokens.Zip(parsed.Tokens.Skip(1)))
        {
            if (option.Type == TokenType.Option && option.Value == _project.Name)
            {
                starts.Add(new JsonObject { ["project"] = IdAfter(option, value) });
            }
            else if (option.Type == TokenType.Option && option.Value == _lab.Name)
            {
                AddLab(starts.LastOrDefault()?.AsObject(), option, value);
            }
        }

        if (parsed.GetValue(_nothing))
        {
            return starts.Count == 0
                ? starts
                : throw new BadInputException($"Give {_project.Name} or {_nothing.Name}, not both.");
        }

        return starts.Count > 0 ? starts : null;
    }

    private void AddLab(JsonObject? start, Token option, Token value)
    {
        if (start is null || !start.TryAdd("lab", IdAfter(option, value)))
        {
            string example = $"{_project.Name} A {_lab.Name} \"Lab 1\"";
            throw new BadInputException($"Each {_lab.Name} must follow its own {_project.Name}, as in {example}.");
        }
    }

    private static string IdAfter(Token option, Token value) => value.Type == TokenType.Argument
        ? value.Value
        : throw new BadInputException($"{option.Value} needs an id after it.");
}
