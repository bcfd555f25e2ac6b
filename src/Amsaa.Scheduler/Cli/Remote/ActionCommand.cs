using System.CommandLine;
using System.Text.Json.Nodes;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Web.Api;

namespace Amsaa.Scheduler.Cli.Remote;

/// <summary>The command for an <see cref="ActionKind"/>, with an option for each of its fields.</summary>
internal sealed class ActionCommand : RemoteCommand
{
    private readonly List<FieldOption> _fields;

    public ActionCommand(ActionKind kind)
        : base(kind.Name, kind.Summary)
    {
        IEnumerable<ActionField> ownFields = kind.Fields.Where(field => field != ActionField.By);
        _fields = [.. ownFields.Select(field => FieldOption.For(field, kind.Required.Contains(field)))];
        if (kind.Fields.Contains(ActionField.By))
        {
            _fields.Add(new FieldOption(ActionField.By, [ByOption], parsed => UserName(parsed)));
        }

        Configure([PortfolioOption, .. _fields.SelectMany(field => field.Options), PreviewOption]);
    }

    protected override async Task<int> RunAsync(ParseResult parsed, DaemonClient daemon, CancellationToken stop)
    {
        JsonObject request = FieldOption.ReadAll(_fields, parsed);
        string query = parsed.GetValue(PreviewOption) ? "?preview=true" : "";
        DaemonAnswer answer = await daemon.PostAsync($"{PortfolioRoute(parsed)}/{Name}{query}", request, stop);
        return answer.Print<ActionReceipt>(parsed, ReceiptPrinter.Write);
    }
}
