using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.Events;
using Amsaa.Scheduler.Domain.Rules;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Callers;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Amsaa.Scheduler.Web.Http;

/// <summary>Every error is an RFC 9457 problem, whatever the client says that it accepts.</summary>
public static class ProblemResponses
{
    public static void UseOn(WebApplication app)
    {
        app.UseExceptionHandler(new ExceptionHandlerOptions
        {
            ExceptionHandler = context => Explain(context, context.Features.Get<IExceptionHandlerFeature>()?.Error).ExecuteAsync(context),
            SuppressDiagnosticsCallback = failed => failed.Exception
                is ForbiddenException or StoreUnavailableException or LogDamagedException or BadHttpRequestException or RefusedException or RevisionRefusedException,
        });
        app.UseStatusCodePages(page =>
            Of(page.HttpContext.Response.StatusCode, "No route takes this request. /openapi/v1.json lists the routes.").ExecuteAsync(page.HttpContext));
    }

    public static ProblemHttpResult Of(int status, string detail) => TypedResults.Problem(detail, statusCode: status);

    public static ProblemHttpResult UnknownPortfolio(string id) => Of(StatusCodes.Status404NotFound, $"There is no portfolio {UserText.Quote(id)}.");

    public static ProblemHttpResult BadParameter(string name, string? value, string fix) =>
        Of(StatusCodes.Status400BadRequest, $"{name} cannot be {UserText.Quote(value ?? "")}. {fix}");

    public static ProblemHttpResult BadBody(ImmutableArray<InputProblem> problems, bool tooLarge) =>
        Of(tooLarge ? StatusCodes.Status413PayloadTooLarge : StatusCodes.Status400BadRequest, problems);

    public static ProblemHttpResult Of(int status, ImmutableArray<InputProblem> problems) => TypedResults.Problem(
        problems.Length == 1 ? problems[0].ToString() : $"There are {problems.Length} problems. The first: {problems[0]}",
        statusCode: status,
        extensions: [new("problems", problems)]);

    public static ProblemHttpResult Rejected(ReportRejected rejected, long version) => TypedResults.Problem(
        rejected.Reason,
        statusCode: StatusCodes.Status409Conflict,
        title: "The report is rejected",
        extensions: [new("code", rejected.Code), new("version", version)]);

    private static ProblemHttpResult Explain(HttpContext context, Exception? error)
    {
        if (error is StoreUnavailableException outage)
        {
            context.RequestServices.GetRequiredService<OutageLog>().Note(outage);
            context.Response.Headers.RetryAfter = "2";
        }

        if (error is ForbiddenException)
        {
            context.RequestServices.GetRequiredService<ILogger<Caller>>().Forbidden(error.Message);
        }

        return error switch
        {
            ForbiddenException => Of(StatusCodes.Status403Forbidden, error.Message),
            StoreUnavailableException => Of(StatusCodes.Status503ServiceUnavailable, $"{error.Message} Send the same request again later."),
            LogDamagedException => Of(StatusCodes.Status500InternalServerError, $"This portfolio has stopped. {error.Message}"),
            RefusedException refused => TypedResults.Problem(refused.Message, statusCode: StatusCodes.Status409Conflict, extensions: [new("code", refused.Code)]),
            RevisionRefusedException { Problems: [_, ..] problems } => Of(StatusCodes.Status409Conflict, problems),
            RevisionRefusedException stale => Of(
                StatusCodes.Status412PreconditionFailed,
                $"The portfolio's definition is now that of version {stale.Revision}, which this revision was not made from. Get it again, and make your changes to that."),
            BadHttpRequestException bad => Of(bad.StatusCode, bad.Message),
            _ => Of(StatusCodes.Status500InternalServerError, "The daemon met an error of its own. Its log has the details."),
        };
    }
}
