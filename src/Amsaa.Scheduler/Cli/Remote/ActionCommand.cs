using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Core.Formats;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Web.Api;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>The verb for an <see cref="ActionKind"/>, with an option for each of its fields.</summary>
internal static class ActionCommand
{
    public static Command Create(ActionKind kind)
    {
        Option<string> portfolio = DaemonOptions.Portfolio();
        Option<string?> by = DaemonOptions.By();
        Option<bool> preview = DaemonOptions.Preview();
        var command = new Command(kind.Name, kind.Summary) { portfolio };
        List<FieldOption> fields = [.. kind.Fields.Where(field => field != ActionField.By).Select(field => FieldOption.AddTo(command, field, kind.Required.Contains(field)))];
        if (kind.Fields.Contains(ActionField.By))
        {
            command.Options.Add(by);
            fields.Add(new FieldOption(ActionField.By, parsed => DaemonOptions.NameIn(parsed, by)));
        }

        command.Options.Add(preview);
        return command.CallingDaemon(async (parsed, daemon, stop) =>
        {
            JsonObject request = FieldOption.Given(fields, parsed);
            string route = $"{DaemonOptions.RouteOf(parsed.GetRequiredValue(portfolio))}/{kind.Name}{DaemonClient.Query(("preview", parsed.GetValue(preview) ? "true" : null))}";
            DaemonAnswer answer = await daemon.SendAsync(HttpMethod.Post, route, JsonSerializer.SerializeToUtf8Bytes(request, WireJson.Options), stop);
            return answer.Show<ActionReceipt>(parsed, new ReceiptPrinter(Terminal.Out).Write);
        });
    }
}
