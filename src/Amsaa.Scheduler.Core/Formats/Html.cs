using System.Net;
using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Core.Formats;

/// <summary>What every report page shares. A page needs no other file, runs no script and loads nothing.</summary>
public static class Html
{
    private const string Style =
        "body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; background: #fff; "
        + "max-width: 62rem; margin: 2rem auto; padding: 0 1rem; }\n"
        + "h1 { font-size: 1.6rem; margin-bottom: .4rem; }\n"
        + "h2 { font-size: 1.15rem; margin: 2.2rem 0 .4rem; overflow-wrap: anywhere; }\n"
        + "p { margin: .2rem 0; color: #4a5565; overflow-wrap: anywhere; }\n"
        + ".warning { margin: .6rem 0; padding: .4rem .8rem; border-left: 4px solid #b45309; "
        + "background: #fdf6ec; color: inherit; }\n"
        + "table { margin-top: .8rem; border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }\n"
        + "th, td { padding: .25rem .6rem; border-bottom: 1px solid #dde2e8; text-align: left; }\n"
        + ".number { text-align: right; }";

    /// <summary>Up to and including the main heading.</summary>
    public static string Opening(string title, string moreStyle) => $"""
        <!DOCTYPE html>
        <html lang="en">
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>{Text(title)}</title>
        <style>
        {Style}
        {moreStyle}
        </style>
        <h1>{Text(title)}</h1>
        """;

    public static string Text(string text) => WebUtility.HtmlEncode(UserText.Printable(text));
}
