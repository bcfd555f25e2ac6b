using System.Text.Json;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Reports;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>
/// The only way in which a page changes anything. Each call needs the permission that its route in the API needs.
/// What it throws, <see cref="PageErrors"/> puts into words.
/// </summary>
internal sealed class DashboardCommands(
    DashboardUser user, ReportHandler reports, ActionHandler actions, DefinitionHandler definitions)
{
    /// <returns>Null if things were already so.</returns>
    public async Task<PortfolioEvent?> ActAsync(string id, PortfolioAction action, bool preview = false)
    {
        string actor = ActorFor(await user.RequireAsync(Permission.Change, id));
        bool acceptsAsProposed = action is AcceptProposal { Start: null, Reason: "" };
        if (!acceptsAsProposed)
        {
            RefuseIf(AuditText.FaultInReason(action.Reason, "An action"));
        }

        ActionOutcome? outcome = await actions.ActAsync(id, action, actor, preview, CancellationToken.None);
        return (outcome ?? throw PageException.NoPortfolio(id)).Event;
    }

    public async Task ReportAsync(string id, JsonObject fields)
    {
        Caller caller = await user.RequireAsync(Permission.Report, id);
        ReportReadResult read = ReportReader.Read(JsonWithoutNulls(fields), id);
        Report report = read.Report ?? throw PageException.Of(read.Problems);
        string actor = ActorFor(caller);
        ReportReceipt receipt = await reports.ReportAsync(
                id, report, actor, sender: null, CancellationToken.None, state => caller.RequireOwn(report, state))
            ?? throw PageException.NoPortfolio(id);
        if (receipt.Stored is ReportRejected rejected)
        {
            throw new PageException(rejected.Reason);
        }
    }

    public async Task DefineAsync(string id, Portfolio portfolio)
    {
        string actor = ActorFor(await user.RequireAsync(Permission.Change, id));
        RefuseIf(DefinitionHandler.FaultInId(id));
        (DefineResult result, _) = await definitions.DefineAsync(id, portfolio, actor, CancellationToken.None);
        if (result == DefineResult.Conflict)
        {
            throw new PageException($"There is already a portfolio {UserText.Quote(id)}, with other content. "
                + "Revise it, or choose another name.");
        }
    }

    /// <param name="seen">The revision that the differences were shown against.</param>
    public async Task ReviseAsync(string id, Portfolio revised, long seen, string reason)
    {
        string actor = ActorFor(await user.RequireAsync(Permission.Change, id));
        RefuseIf(RevisePortfolio.FaultInReason(reason));
        _ = await definitions.ReviseAsync(id, new(revised, seen, reason), actor, CancellationToken.None)
            ?? throw PageException.NoPortfolio(id);
    }

    private static void RefuseIf(string? fault)
    {
        if (fault is not null)
        {
            throw new PageException(fault);
        }
    }

    private static byte[] JsonWithoutNulls(JsonObject fields) =>
        JsonSerializer.SerializeToUtf8Bytes(fields.Where(field => field.Value is not null).ToDictionary());

    private string ActorFor(Caller caller)
    {
        if (caller.Actor is { } proven)
        {
            return proven;
        }

        return AuditText.IsName(user.ClaimedName)
            ? Actors.HttpAs(user.ClaimedName.Trim())
            : throw new PageException(AuditText.NameAdvice);
    }
}
