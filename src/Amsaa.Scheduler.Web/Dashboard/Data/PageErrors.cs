using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Turns the errors that a user can meet into sentences for a page to show.</summary>
internal static class PageErrors
{
    /// <summary>Null for a bug of our own, which is left to be logged.</summary>
    public static string? MessageFor(Exception error) => error switch
    {
        PageException or ForbiddenException or RefusedException => error.Message,
        StoreUnavailableException => $"{error.Message} Try again in a moment.",
        LogDamagedException => $"This portfolio has stopped. {error.Message}",
        RevisionRefusedException { Problems: [_, ..] problems } => string.Join(' ', problems),
        RevisionRefusedException =>
            "Someone else has revised the portfolio in the meantime. Look at the differences again.",
        _ => null,
    };

    /// <returns>What went wrong, or null if nothing did.</returns>
    public static async Task<string?> CatchAsync(Func<Task> work)
    {
        try
        {
            await work();
            return null;
        }
        catch (Exception error) when (MessageFor(error) is { } sentence)
        {
            return sentence;
        }
    }
}
