using Amsaa.Import.Diagnostics;
using Microsoft.AspNetCore.Components;

namespace Amsaa.Scheduler.Web.Dashboard.Pages.Import;

/// <summary>A part of the Import page, which shows the draft and may have it read again.</summary>
public abstract class DraftComponent : ComponentBase
{
    [CascadingParameter]
    private protected ImportPage Page { get; set; } = null!;

    [CascadingParameter]
    private protected Draft Draft { get; set; } = null!;

    private protected ImportOptions Options => Draft.Upload.Options;

    private protected Task ChangeAsync(Func<ImportOptions, ImportOptions> change) =>
        Page.ChangeAsync(upload => upload with { Options = change(upload.Options) });
}
