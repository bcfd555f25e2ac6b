using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http.HttpResults;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>Every error is an RFC 9457 problem, whatever the client says that it accepts.</summary>
public static class ProblemResponses
{
    private const string NoRoute = "No route takes this request. /openapi/v1.json lists the routes.";

    public static void UseOn(WebApplication app)
    {
        app.UseExceptionHandler(new ExceptionHandlerOptions
        {
            ExceptionHandler = HandleAsync,
            SuppressDiagnosticsCallback = failed => Explain(failed.Exception) is not null,
        });
        app.UseStatusCodePages(
            page => Of(page.HttpContext.Response.StatusCode, NoRoute).ExecuteAsync(page.HttpContext));
    }

    internal static ProblemHttpResult Of(int status, string detail) => TypedResults.Problem(detail, statusCode: status);

    internal static ProblemHttpResult TryLater(string reason) =>
        Of(Status503ServiceUnavailable, $"{reason} Send the same request again later.");

    internal static ProblemHttpResult UnknownPortfolio(string id) =>
        Of(Status404NotFound, $"There is no portfolio {UserText.Quote(id)}.");

    internal static ProblemHttpResult BadParameter(string name, string? value, string fix) =>
        Of(Status400BadRequest, $"{name} cannot be {UserText.Quote(value ?? "")}. {fix}");

    internal static ProblemHttpResult BadBody(ImmutableArray<InputProblem> problems, bool tooLarge) =>
        Of(tooLarge ? Status413PayloadTooLarge : Status400BadRequest, problems);

    internal static ProblemHttpResult Rejected(ReportRejected rejected, long version) => TypedResults.Problem(
        rejected.Reason,
        statusCode: Status409Conflict,
        title: "The report is rejected",
        extensions: [new("code", rejected.Code), new("version", version)]);

    private static ProblemHttpResult Of(int status, ImmutableArray<InputProblem> problems)
    {
        string detail = problems.Length == 1
            ? problems[0].ToString()
            : $"There are {problems.Length} problems. The first: {problems[0]}";
        return TypedResults.Problem(detail, statusCode: status, extensions: [new("problems", problems)]);
    }

    private static Task HandleAsync(HttpContext context)
    {
        Exception? error = context.Features.Get<IExceptionHandlerFeature>()?.Error;
        if (error is StoreUnavailableException outage)
        {
            context.RequestServices.GetRequiredService<OutageLog>().Note(outage);
            context.Response.Headers.RetryAfter = "2";
        }

        if (error is ForbiddenException)
        {
            context.RequestServices.GetRequiredService<ILogger<Caller>>().Forbidden(error.Message);
        }

        ProblemHttpResult problem = Explain(error)
            ?? Of(Status500InternalServerError, "The daemon met an error of its own. Its log has the details.");
        return problem.ExecuteAsync(context);
    }

    /// <summary>Null for a bug of our own, which the framework logs.</summary>
    private static ProblemHttpResult? Explain(Exception? error) => error switch
    {
        ForbiddenException => Of(Status403Forbidden, error.Message),
        StoreUnavailableException => TryLater(error.Message),
        LogDamagedException => Of(Status500InternalServerError, $"This portfolio has stopped. {error.Message}"),
        RefusedException refused => TypedResults.Problem(
            refused.Message, statusCode: Status409Conflict, extensions: [new("code", refused.Code)]),
        RevisionRefusedException { Problems: [_, ..] problems } => Of(Status409Conflict, problems),
        RevisionRefusedException stale => Of(
            Status412PreconditionFailed,
            $"The portfolio's definition is now that of version {stale.Revision}, "
            + "which this revision was not made from. Get it again, and make your changes to that."),
        BadHttpRequestException bad => Of(bad.StatusCode, bad.Message),
        _ => null,
    };
}
