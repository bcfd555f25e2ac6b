using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Domain.Actions;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>One field of a request, as options. It only spells the value in JSON, and leaves judging it to the daemon.</summary>
/// <param name="Read">Gives null when the field is not given.</param>
internal sealed record FieldOption(ActionField Field, Func<ParseResult, JsonNode?> Read)
{
    public static string NameOf(ActionField field) => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(field.Name)}";

    public static FieldOption AddTo(Command command, ActionField field, bool required = false)
    {
        string name = NameOf(field);
        FieldOption Add<T>(Option<T> option, string? helpName, Func<T?, JsonNode?> spell)
        {
            (option.Description, option.HelpName, option.Required) = (field.Description, helpName, required);
            command.Options.Add(option);
            return new FieldOption(field, parsed => spell(parsed.GetValue(option)));
        }

        return field.Type switch
        {
            FieldType.Whole => Add(CommonOptions.Whole(name, field.Description, 1, int.MaxValue), "n", number => number),
            FieldType.Money => Add(new Option<decimal?>(name) { CustomParser = result => Amount(result, name) }, "amount", amount => amount),
            FieldType.Flag => Add(new Option<bool?>(name) { Arity = ArgumentArity.ZeroOrOne, CustomParser = result => Flag(result, name) }, "true|false", flag => flag),
            FieldType.Starts => new FieldOption(field, new StartOptions(command, name, field.Description).Read),
            _ => Add(new Option<string?>(name), field.Type == FieldType.Time ? "iso-time" : "text", text => text),
        };
    }

    public static JsonObject Given(IEnumerable<FieldOption> options, ParseResult parsed) =>
        new(options.Select(option => KeyValuePair.Create(option.Field.Name, option.Read(parsed))).Where(field => field.Value is not null));

    // A comma is refused, because 1,500 means different amounts in different countries.
    private static decimal? Amount(ArgumentResult result, string name) => decimal.TryParse(result.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal amount)
        ? amount
        : CommonOptions.Refuse<decimal?>(result, name, "is not an amount. Write it like 1250.50.");

    private static bool? Flag(ArgumentResult result, string name) => result.Tokens.Count == 0 ? true
        : bool.TryParse(result.Tokens[0].Value, out bool flag) ? flag
        : CommonOptions.Refuse<bool?>(result, name, "is neither true nor false.");
}
