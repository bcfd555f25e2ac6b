using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>Something that a page should simply say.</summary>
internal class PageException(string sentence) : Exception(sentence)
{
    public static PageException NoPortfolio(string id) => new($"There is no portfolio {UserText.Quote(id)}.");

    /// <summary>A form is sent as JSON, whose lines and fixes mean nothing to whoever filled it in.</summary>
    public static PageException Of(IEnumerable<InputProblem> problems) => new(string.Join(' ', problems.Select(problem => $"{problem.Place}: {problem.Cause}")));
}

internal sealed class SignedOutException() : PageException("You are no longer signed in.");

internal static class PageErrors
{
    /// <summary>Null for a fault of our own, which is left to be logged.</summary>
    public static string? In(Exception error) => error switch
    {
        PageException or ForbiddenException or RefusedException => error.Message,
        StoreUnavailableException => $"{error.Message} Try again in a moment.",
        LogDamagedException => $"This portfolio has stopped. {error.Message}",
        RevisionRefusedException { Problems: [_, ..] problems } => string.Join(' ', problems),
        RevisionRefusedException => "Someone else has revised the portfolio in the meantime. Look at the differences again.",
        _ => null,
    };

    /// <summary>Null if the work went through.</summary>
    public static async Task<string?> DuringAsync(Func<Task> work)
    {
        try
        {
            await work();
            return null;
        }
        catch (Exception error) when (In(error) is { } sentence)
        {
            return sentence;
        }
    }
}
