using System.Text;
using Amsaa.Import.Diagnostics;
using Amsaa.Scheduler.Web.Dashboard.Data;

namespace Amsaa.Scheduler.Web.Dashboard.Pages.Import;

/// <summary>An uploaded file, with the settings and answers given for it. None of it is stored yet.</summary>
/// <param name="Target">The portfolio that it would revise, as it was when it was chosen. Null for a new one.</param>
internal sealed record Upload(string FileName, byte[] Bytes, ImportOptions Options, Snapshot? Target)
{
    public bool IsPortfolioFile => FileName.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
        || Bytes.AsSpan().TrimStart(Encoding.UTF8.Preamble).StartsWith("{"u8);
}
