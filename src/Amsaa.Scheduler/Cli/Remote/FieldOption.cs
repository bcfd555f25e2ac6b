using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Domain.Actions;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>One field of a request, as options. It only spells the value in JSON, and the daemon checks it.</summary>
/// <param name="Read">Gives null when the field is not given.</param>
internal sealed record FieldOption(ActionField Field, IEnumerable<Option> Options, Func<ParseResult, JsonNode?> Read)
{
    // A comma is refused, because 1,500 means different amounts in different countries.
    private const string NotAmount = "is not an amount. Write it like 1250.50.";

    public static FieldOption For(ActionField field, bool required = false)
    {
        string name = NewOption.NameFor(field.Name);
        string help = field.Description;
        if (field.Type == FieldType.Starts)
        {
            var starts = new StartOptions(name, help);
            return new FieldOption(field, starts.All, starts.Read);
        }

        return field.Type switch
        {
            FieldType.Whole => Of(NewOption.Whole(name, help, 1, int.MaxValue)),
            FieldType.Money => Of(NewOption.Parsed(name, "amount", help, NewOption.ParseDecimal, NotAmount)),
            FieldType.Flag => Of(TrueOrFalse(name, help)),
            FieldType.Time => Of(NewOption.Text(name, "iso-time", help)),
            _ => Of(NewOption.Text(name, "text", help)),
        };

        FieldOption Of<T>(Option<T> option)
        {
            option.Required = required;
            return new FieldOption(field, [option], parsed => JsonValue.Create(parsed.GetValue(option)));
        }
    }

    /// <summary>A request with the fields that are given.</summary>
    public static JsonObject ReadAll(IEnumerable<FieldOption> fields, ParseResult parsed) => new(fields
        .Select(option => KeyValuePair.Create(option.Field.Name, option.Read(parsed)))
        .Where(field => field.Value is not null));

    private static Option<bool?> TrueOrFalse(string name, string description) => new(name)
    {
        HelpName = "true|false",
        Description = description,
        Arity = ArgumentArity.ZeroOrOne,
        CustomParser = result => result.Tokens.Count == 0 ? true : ParseBool(result, name),
    };

    private static bool? ParseBool(ArgumentResult result, string name) =>
        bool.TryParse(result.Tokens[0].Value, out bool value)
            ? value
            : NewOption.Refuse<bool?>(result, name, "is neither true nor false.");
}
