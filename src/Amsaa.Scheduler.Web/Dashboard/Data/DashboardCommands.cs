using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>
/// The only way in which a page changes anything. Each call needs the right that its route in the API needs, and passes through
/// the same reader. What it throws, <see cref="PageErrors"/> puts into words.
/// </summary>
internal sealed class DashboardCommands(DashboardUser visitor, ReportHandler intake, ActionHandler desk, Dispatcher dispatcher)
{
    /// <param name="fields">Those that are null are left out.</param>
    /// <returns>Null if things were already so.</returns>
    public async Task<PortfolioEvent?> ActAsync(string id, ActionKind kind, JsonObject fields, bool preview = false)
    {
        string actor = ActorFor(await visitor.RequireAsync(Permission.Change, id));
        (ActionRequest? request, ImmutableArray<InputProblem> problems) = ActionReader.Read(kind, BytesOf(fields));
        return (await desk.ActAsync(id, kind, request ?? throw PageException.Of(problems), actor, preview, CancellationToken.None) ?? throw PageException.NoPortfolio(id)).Event;
    }

    public async Task ReportAsync(string id, JsonObject fields)
    {
        Caller caller = await visitor.RequireAsync(Permission.Report, id);
        ReportReadResult read = ReportReader.Read(BytesOf(fields), id);
        Report report = read.Report ?? throw PageException.Of(read.Problems);
        ReportReceipt receipt = await intake.ReportAsync(id, report, ActorFor(caller), sender: null, CancellationToken.None, state => caller.RequireOwn(report, state))
            ?? throw PageException.NoPortfolio(id);
        if (receipt.Stored is ReportRejected rejected)
        {
            throw new PageException(rejected.Reason);
        }
    }

    public async Task DefineAsync(string id, Portfolio portfolio)
    {
        string actor = ActorFor(await visitor.RequireAsync(Permission.Change, id));
        if (ReportHandler.FaultInId(id) is { } fault)
        {
            throw new PageException(fault);
        }

        if ((await intake.DefineAsync(id, portfolio, actor, CancellationToken.None)).Result == DefineResult.Conflict)
        {
            throw new PageException($"There is already a portfolio {UserText.Quote(id)}, with other content. Revise it, or choose another name.");
        }

        await dispatcher.TryDeclareAsync(id, CancellationToken.None);
    }

    /// <param name="seen">The revision that the differences were shown against.</param>
    public async Task ReviseAsync(string id, Portfolio revised, long seen, string reason)
    {
        string actor = ActorFor(await visitor.RequireAsync(Permission.Change, id));
        if (string.IsNullOrWhiteSpace(reason) || reason.Length > ActionReader.LongestReason)
        {
            throw new PageException($"A revision needs a reason, of up to {ActionReader.LongestReason} characters.");
        }

        _ = await desk.ReviseAsync(id, revised, seen, reason, actor, CancellationToken.None) ?? throw PageException.NoPortfolio(id);
        await dispatcher.TryDeclareAsync(id, CancellationToken.None);
    }

    private static byte[] BytesOf(JsonObject fields) => JsonSerializer.SerializeToUtf8Bytes(fields.Where(field => field.Value is not null).ToDictionary());

    private string ActorFor(Caller caller) => caller.Actor ?? (visitor.ClaimedName.Length <= ActionReader.LongestName
        ? Actors.HttpAs(visitor.ClaimedName.Trim())
        : throw new PageException($"Give a name of up to {ActionReader.LongestName} characters."));
}
