using System.Net.Mime;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Portfolios.Text;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Core.Views;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Domain.State;
using Amsaa.Scheduler.Web.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace Amsaa.Scheduler.Web.Api;

/// <summary>A portfolio's file: defining it, getting it back and revising it. An ETag is a log's version.</summary>
internal static class DefinitionRoutes
{
    public const string Define = "definePortfolio";
    public const string Preview = "previewRevision";

    public static void MapTo(RouteGroupBuilder portfolio)
    {
        portfolio.MapPut("", PutAsync).WithName(Define)
            .WithSummary(
                "Defines a portfolio from the file format, or with If-Match and a reason revises it. "
                + "The same content again changes nothing.")
            .Produces<PortfolioView>(Status201Created)
            .Produces<PortfolioView>()
            .ProducesProblems(Status409Conflict, Status412PreconditionFailed, Status413PayloadTooLarge);
        portfolio.MapGet("/definition", GetAsync).WithName("getDefinition")
            .WithSummary("The portfolio as last revised, in the file format, with the ETag that revising it needs.")
            .Produces<StoredJson>().ProducesProblem(Status404NotFound);
        portfolio.MapPost("/preview", PreviewAsync).WithName(Preview)
            .WithSummary(
                "How a file differs from the portfolio, and whether it would be taken as a revision. "
                + "Nothing is stored.")
            .Produces<RevisionPreview>().ProducesProblems(Status404NotFound, Status413PayloadTooLarge);
    }

    public static IResult ViewWithETag(HttpRequest request, string id, PortfolioState state, int status = Status200OK)
    {
        request.HttpContext.Response.Headers.ETag = $"\"{state.Version}\"";
        return TypedResults.Json(PortfolioView.Of(id, state), statusCode: status);
    }

    private static async Task<IResult> PutAsync(
        string id,
        [FromHeader(Name = "If-Match")] string? ifMatch,
        string? reason,
        string? by,
        HttpRequest request,
        DefinitionHandler definitions,
        CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if (FaultIn(id, ifMatch, reason, by) is { } fault)
        {
            return fault;
        }

        (Portfolio? portfolio, IResult refusal) = await ReadAsync(request);
        if (portfolio is null)
        {
            return refusal;
        }

        if (ifMatch is not null)
        {
            var revision = new RevisePortfolio(portfolio, VersionIn(ifMatch), reason ?? "");
            string absent = $"There is no portfolio {UserText.Quote(id)} to revise. Leave out If-Match to define it.";
            return await definitions.ReviseAsync(id, revision, request.Actor(by), aborted) is { } revised
                ? ViewWithETag(request, id, revised)
                : ProblemResponses.Of(Status412PreconditionFailed, absent);
        }

        return await definitions.DefineAsync(id, portfolio, request.Actor(by), aborted) switch
        {
            (DefineResult.Created, var state) => ViewWithETag(request, id, state, Status201Created),
            (DefineResult.Unchanged, var state) => ViewWithETag(request, id, state),
            _ => ProblemResponses.Of(
                Status409Conflict,
                $"Portfolio {UserText.Quote(id)} is already defined, with other content. "
                + "To revise it, send its ETag in If-Match, and ?reason=. Or use another id."),
        };
    }

    /// <summary>Null for *, and for anything else that is not a version.</summary>
    private static long? VersionIn(string ifMatch)
    {
        string tag = ifMatch.Trim().Replace("W/", "", StringComparison.Ordinal).Trim('"');
        return Requests.WholeNumber(tag, absent: 0);
    }

    private static ProblemHttpResult? FaultIn(string id, string? ifMatch, string? reason, string? by)
    {
        if (DefinitionHandler.FaultInId(id) is { } badId)
        {
            return ProblemResponses.Of(Status400BadRequest, badId);
        }

        if (!AuditText.IsName(by))
        {
            return ProblemResponses.BadParameter(nameof(by), by, AuditText.NameAdvice);
        }

        if (ifMatch is null)
        {
            return null;
        }

        if (VersionIn(ifMatch) is null && ifMatch.Trim() != "*")
        {
            const string Advice = "Give the ETag that came with the portfolio, such as \"12\".";
            return ProblemResponses.BadParameter("If-Match", ifMatch, Advice);
        }

        return RevisePortfolio.FaultInReason(reason) is { } badReason
            ? ProblemResponses.Of(Status400BadRequest, $"{badReason} Add it to the address as ?reason=.")
            : null;
    }

    private static async Task<IResult> GetAsync(
        string id, HttpRequest request, Journal journal, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        if ((await journal.ReadAsync(id, aborted)).State is not { } state)
        {
            return ProblemResponses.UnknownPortfolio(id);
        }

        request.HttpContext.Response.Headers.ETag = $"\"{state.Revision}\"";
        return TypedResults.Bytes(PortfolioWriter.Write(state.PortfolioWithStart), MediaTypeNames.Application.Json);
    }

    private static async Task<IResult> PreviewAsync(
        string id, HttpRequest request, Journal journal, CancellationToken aborted)
    {
        id = request.PortfolioId(id);
        (Portfolio? revised, IResult refusal) = await ReadAsync(request);
        if (revised is null)
        {
            return refusal;
        }

        return (await journal.ReadAsync(id, aborted)).State is { } state
            ? TypedResults.Ok(Revisions.Preview(state, revised))
            : ProblemResponses.UnknownPortfolio(id);
    }

    private static async Task<(Portfolio? Portfolio, IResult Refusal)> ReadAsync(HttpRequest request)
    {
        ReadOnlyMemory<byte> body = await request.ReadBodyAsync(Limits.FileBytes);
        PortfolioReadResult read = PortfolioReader.Read(body);
        return read.Portfolio is null
            ? (null, ProblemResponses.BadBody(read.Problems, body.Length > Limits.FileBytes))
            : (read.Portfolio, Results.Empty);
    }
}
