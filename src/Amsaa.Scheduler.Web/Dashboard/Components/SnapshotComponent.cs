using Amsaa.Scheduler.Core.Text;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Microsoft.AspNetCore.Components;

namespace Amsaa.Scheduler.Web.Dashboard.Components;

/// <summary>
/// A part of a page that draws the page's snapshot. That is cascaded, since a plain parameter's type must be public.
/// </summary>
public abstract class SnapshotComponent : ComponentBase
{
    [CascadingParameter]
    private protected Snapshot Snapshot { get; set; } = null!;

    private protected PortfolioState State => Snapshot.State;

    private protected PortfolioFormat Format => Snapshot.Format;
}
