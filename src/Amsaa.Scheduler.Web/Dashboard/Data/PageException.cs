using Amsaa.Portfolios.Text;

namespace Amsaa.Scheduler.Web.Dashboard.Data;

/// <summary>An error whose message a page shows as it is.</summary>
internal class PageException(string sentence) : Exception(sentence)
{
    public static PageException NoPortfolio(string id) => new($"There is no portfolio {UserText.Quote(id)}.");

    /// <summary>A form is sent as JSON, whose lines and fixes mean nothing to whoever filled it in.</summary>
    public static PageException Of(IEnumerable<InputProblem> problems) =>
        new(string.Join(' ', problems.Select(problem => $"{problem.Place}: {problem.Cause}")));
}

internal sealed class SignedOutException() : PageException("You are no longer signed in.");
