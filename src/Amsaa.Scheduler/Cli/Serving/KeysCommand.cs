using System.CommandLine;
using System.Globalization;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Callers;
using Spectre.Console;

namespace Amsaa.Scheduler.Cli.Serving;

/// <summary>These work on the file alone. A running daemon sees each change with its next request.</summary>
internal static class KeysCommand
{
    public static Command Create() => new("keys", "Make, list and revoke the API keys that a daemon lets in.") { Add(), List(), Revoke() };

    private static Command Add()
    {
        Argument<string> name = new("name") { Description = "Who holds it, as the audit trail will name them." };
        Option<string> role = new("--role") { Description = $"One of {string.Join(", ", Roles.Names)}.", HelpName = "role", Required = true };
        Option<string[]> portfolios = new("--portfolio") { Description = "Limit it to this portfolio. Repeat it for more. [default: all]", HelpName = "id" };
        Option<string[]> labs = new("--lab") { Description = "Limit a lab's key to this lab. Repeat it for more. [default: all]", HelpName = "id" };
        return new Command("add", "Make a key, and print it. It cannot be shown again.") { name, role, portfolios, labs }.OnFile((parsed, file) =>
        {
            string secret = ApiKey.NewSecret();
            var key = new ApiKey
            {
                Name = parsed.GetRequiredValue(name),
                Role = parsed.GetRequiredValue(role),
                Portfolios = parsed.GetValue(portfolios) is [_, ..] somePortfolios ? [.. somePortfolios.Distinct()] : null,
                Labs = parsed.GetValue(labs) is [_, ..] someLabs ? [.. someLabs.Distinct()] : null,
                Sha256 = ApiKey.HashOf(secret),
                Created = Now(),
            };
            Refuse(FaultIn(key));
            file.Change(keys => keys.FirstOrDefault(old => old.IsNamed(key.Name)) is { } taken
                ? throw Bad($"There {(taken.Revoked is null ? "is already" : "was once")} a key named {UserText.Quote(taken.Name)}. In the audit trail a name means one key, so choose another.")
                : [.. keys, key]);
            Console.Out.WriteLine(parsed.GetValue(CommonOptions.Json) ? Terminal.Json(new { key.Name, key = secret }) : secret);
        });
    }

    private static Command List() => new Command("list", "Show every key, with who made and revoked it.").OnFile((parsed, file) => Show(parsed, file.Read().Values));

    private static Command Revoke()
    {
        Argument<string> name = new("name") { Description = "The key's name." };
        return new Command("revoke", "Stop a key from working. Its record stays.") { name }.OnFile((parsed, file) =>
        {
            string named = parsed.GetRequiredValue(name);
            Refuse(ApiKey.FaultInName(named));
            string[] known = [.. file.Read().Values.Select(key => key.Name)];
            file.Change(keys => keys.Any(key => key.IsNamed(named))
                ? keys.Select(key => key.IsNamed(named) ? key with { Revoked = key.Revoked ?? Now() } : key)
                : throw Bad($"There is no key named {UserText.Quote(named)}. {Suggestions.For(named, known)}"));
            Show(parsed, file.Read().Values.Where(key => key.IsNamed(named)));
        });
    }

    private static Command OnFile(this Command command, Action<ParseResult, KeyFile> run)
    {
        Option<string?> path = AccessOptions.Keys("The keys file. [default: AMSAA_KEYS]");
        command.Options.Add(path);
        command.SetAction(parsed =>
        {
            try
            {
                run(parsed, new KeyFile(AccessOptions.FullPathOfKeys(parsed.GetValue(path) ?? Environment.GetEnvironmentVariable("AMSAA_KEYS"))));
            }
            catch (KeyFileException error)
            {
                throw Bad(error.Message);
            }
        });
        return command;
    }

    private static string? FaultIn(ApiKey key) => ApiKey.FaultInName(key.Name)
        ?? (Roles.Named(key.Role) is not { } role ? $"There is no role {UserText.Quote(key.Role)}. {Suggestions.For(key.Role, Roles.Names)}"
            : key.Labs is not null && role != Role.Lab ? "Only the role lab can be limited to labs, since the others work on whole portfolios."
            : key.Labs?.Any(string.IsNullOrWhiteSpace) is true ? "--lab needs a lab's id."
            : key.Portfolios?.Select(DefinitionHandler.FaultInId).FirstOrDefault(fault => fault is not null));

    private static KeyChange Now()
    {
        string account = $"{Environment.UserName}@{Environment.MachineName}";
        return new KeyChange(
            DateTimeOffset.FromUnixTimeSeconds(TimeProvider.System.GetUtcNow().ToUnixTimeSeconds()),
            Environment.GetEnvironmentVariable("SUDO_USER") is [_, ..] person ? $"{person} as {account}" : account);
    }

    private static void Show(ParseResult parsed, IEnumerable<ApiKey> keys)
    {
        if (parsed.GetValue(CommonOptions.Json))
        {
            Terminal.WriteJson(new { keys = keys.Select(key => new { key.Name, key.Role, key.Portfolios, key.Labs, key.Created, key.Revoked }) });
            return;
        }

        static string Ids(string[]? ids) => ids is null ? "all" : string.Join(", ", ids.Select(UserText.Quote).DefaultIfEmpty("none"));
        static string Said(KeyChange? change) => change is null ? "" : string.Create(CultureInfo.InvariantCulture, $"{change.At.UtcDateTime:yyyy-MM-dd HH:mm} UTC by {change.By}");
        Table table = Terminal.NewTable("Name", "Role", "Portfolios", "Labs", "Made", "Revoked");
        Terminal.Out.Write(keys.Aggregate(table, (rows, key) => rows.AddPlainRow(key.Name, key.Role, Ids(key.Portfolios), Ids(key.Labs), Said(key.Created), Said(key.Revoked))));
    }

    private static void Refuse(string? fault)
    {
        if (fault is not null)
        {
            throw Bad(fault);
        }
    }

    private static CommandException Bad(string message) => new(ExitCode.BadInput, message);
}
