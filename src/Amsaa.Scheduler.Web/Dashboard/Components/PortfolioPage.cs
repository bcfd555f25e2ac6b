using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Microsoft.AspNetCore.Components;

namespace Amsaa.Scheduler.Web.Dashboard.Components;

/// <summary>A page about one portfolio. The id is in the query, where any text survives.</summary>
public abstract class PortfolioPage : LivePage
{
    [SupplyParameterFromQuery(Name = "portfolio")]
    public string? PortfolioId { get; set; }

    internal string Id => PortfolioId ?? "";

    internal Snapshot? Latest { get; private protected set; }

    /// <summary>For the content of a <see cref="PortfolioFrame"/>, which is drawn only once it is loaded.</summary>
    private protected Snapshot Snapshot => Latest ?? throw new InvalidOperationException("The page is not loaded.");

    private protected PortfolioState State => Snapshot.State;

    private protected PortfolioFormat Format => Snapshot.Format;

    private protected bool MayChange => User.May(Permission.Change, Id);

    private protected override object? ChangeKey => Queries.VersionOf(Id);

    private protected override async Task LoadAsync() =>
        Latest = await Queries.SnapshotAsync(Id, Permission.Read, Closing);
}
