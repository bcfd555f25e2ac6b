using System.CommandLine;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Cli.Settings;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Web.Access.Keys;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Cli.Serving;

/// <summary>It works on the keys file alone. A running daemon sees each change with its next request.</summary>
internal sealed class KeysCommand : Command
{
    private readonly Argument<string> _holder =
        new("name") { Description = "Who holds it, as the audit trail will name them." };
    private readonly Argument<string> _name = new("name") { Description = "The key's name." };
    private readonly Option<string> _role =
        NewOption.Required("--role", "role", $"One of {string.Join(", ", Roles.Names)}.");
    private readonly Option<string[]> _portfolios =
        NewOption.Repeatable("--portfolio", "id", "Limit it to this portfolio. Repeat it for more. [default: all]");
    private readonly Option<string[]> _labs =
        NewOption.Repeatable("--lab", "id", "Limit a lab's key to this lab. Repeat it for more. [default: all]");

    public KeysCommand()
        : base("keys", "Make, list and revoke the API keys that a daemon lets in.")
    {
        Symbol[] newKey = [_holder, _role, _portfolios, _labs];
        AddVerb("add", "Make a key, and print it. It cannot be shown again.", AddKey, newKey);
        AddVerb("list", "Show every key, with who made and revoked it.", ListKeys);
        AddVerb("revoke", "Stop a key from working. Its record stays.", RevokeKey, _name);
    }

    private void AddVerb(string name, string description, Action<ParseResult, KeyFile> run, params Symbol[] symbols)
    {
        Option<string?> path = NewOption.Text("--keys", "file", "The keys file. [default: AMSAA_KEYS]");
        var verb = new Command(name, description);
        verb.AddAll([.. symbols, path]);
        verb.SetAction(parsed =>
        {
            try
            {
                string? given = parsed.GetValue(path) ?? Environment.GetEnvironmentVariable("AMSAA_KEYS");
                run(parsed, new KeyFile(AccessSettingsReader.FullPathOfKeys(given)));
            }
            catch (KeyFileException error)
            {
                throw new BadInputException(error.Message);
            }
        });
        Add(verb);
    }

    private void AddKey(ParseResult parsed, KeyFile file)
    {
        string secret = ApiKey.NewSecret();
        var key = new ApiKey
        {
            Name = parsed.GetRequiredValue(_holder),
            Role = parsed.GetRequiredValue(_role),
            Portfolios = parsed.GetValue(_portfolios) is [_, ..] portfolios ? [.. portfolios.Distinct()] : null,
            Labs = parsed.GetValue(_labs) is [_, ..] labs ? [.. labs.Distinct()] : null,
            Sha256 = ApiKey.HashOf(secret),
            Created = ChangeMadeNow(),
        };
        BadInputException.ThrowIfAny(ApiKey.FaultInName(key.Name) ?? FaultInLimits(key));
        file.Change(keys => keys.FirstOrDefault(old => old.IsNamed(key.Name)) is { } taken
            ? throw NameIsTaken(taken)
            : [.. keys, key]);
        parsed.Print(new { name = key.Name, key = secret }, () => Console.Out.WriteLine(secret));
    }

    private static void ListKeys(ParseResult parsed, KeyFile file) => Print(parsed, file.Read().Values);

    private void RevokeKey(ParseResult parsed, KeyFile file)
    {
        string name = parsed.GetRequiredValue(_name);
        BadInputException.ThrowIfAny(ApiKey.FaultInName(name));
        string advice = Suggestions.For(name, [.. file.Read().Values.Select(key => key.Name)]);
        file.Change(keys => keys.Any(key => key.IsNamed(name))
            ? keys.Select(key => key.IsNamed(name) ? key with { Revoked = key.Revoked ?? ChangeMadeNow() } : key)
            : throw new BadInputException($"There is no key named {UserText.Quote(name)}. {advice}"));
        Print(parsed, file.Read().Values.Where(key => key.IsNamed(name)));
    }

    private static BadInputException NameIsTaken(ApiKey key) => new(
        $"There {(key.Revoked is null ? "is already" : "was once")} a key named {UserText.Quote(key.Name)}. "
        + "In the audit trail a name means one key, so choose another.");

    private static string? FaultInLimits(ApiKey key) => Roles.Named(key.Role) switch
    {
        null => $"There is no role {UserText.Quote(key.Role)}. {Suggestions.For(key.Role, Roles.Names)}",
        not Role.Lab when key.Labs is not null =>
            "Only the role lab can be limited to labs, since the others work on whole portfolios.",
        _ when key.Labs?.Any(string.IsNullOrWhiteSpace) is true => "--lab needs a lab's id.",
        _ => key.Portfolios?.Select(DefinitionHandler.FaultInId).FirstOrDefault(fault => fault is not null),
    };

    private static KeyChange ChangeMadeNow()
    {
        var wholeSecond = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds());
        string account = $"{Environment.UserName}@{Environment.MachineName}";
        string? sudoUser = Environment.GetEnvironmentVariable("SUDO_USER").NullIfEmpty();
        return new KeyChange(wholeSecond, sudoUser is null ? account : $"{sudoUser} as {account}");
    }

    private static void Print(ParseResult parsed, IEnumerable<ApiKey> keys) => parsed.Print(
        new { keys = keys.Select(WithoutHash) },
        () => Terminal.WriteTable(["Name", "Role", "Portfolios", "Labs", "Made", "Revoked"], keys.Select(Cells)));

    private static object WithoutHash(ApiKey key) =>
        new { key.Name, key.Role, key.Portfolios, key.Labs, key.Created, key.Revoked };

    private static string[] Cells(ApiKey key) =>
        [key.Name, key.Role, IdList(key.Portfolios), IdList(key.Labs), Describe(key.Created), Describe(key.Revoked)];

    private static string IdList(string[]? ids) =>
        ids is null ? "all" : string.Join(", ", ids.Select(UserText.Quote).DefaultIfEmpty("none"));

    private static string Describe(KeyChange? change) =>
        change is null ? "" : $"{change.At.UtcDateTime:yyyy-MM-dd HH:mm} UTC by {change.By}";
}
