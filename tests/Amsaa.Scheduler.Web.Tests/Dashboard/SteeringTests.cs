using System.Reflection;
using System.Text;
using System.Text.Json.Nodes;
using Amsaa.Portfolios.Files;
using Amsaa.Portfolios.Model;
using Amsaa.Scheduler.Core.Journaling;
using Amsaa.Scheduler.Core.UseCases;
using Amsaa.Scheduler.Domain.Actions;
using Amsaa.Scheduler.Storage;
using Amsaa.Scheduler.Web.Access.SigningIn;
using Amsaa.Scheduler.Web.Callers;
using Amsaa.Scheduler.Web.Dashboard;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Amsaa.Testing.Daemons;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Web.Tests.Dashboard;

/// <summary>Whatever a browser sends, it can only make a page call these.</summary>
public sealed class SteeringTests : AccessTest
{
    [Fact]
    public async Task An_auditor_is_refused_every_call_that_changes_anything()
    {
        await StartAsync();
        JsonNode[] commands = await DefineAsync();
        Portfolio other = PortfolioReader.Read(Encoding.UTF8.GetBytes(Samples.Portfolio(projects: 3))).Portfolio;
        DashboardCommands steering = SignIn(new Caller("key:audit", [Role.Auditor])).GetRequiredService<DashboardCommands>();
        Dictionary<string, Func<Task>[]> calls = new()
        {
            [nameof(DashboardCommands.ActAsync)] = [.. ActionKind.All.Select(kind => (Func<Task>)(() => steering.ActAsync("discovery", Example(kind))))],
            [nameof(DashboardCommands.ReportAsync)] = [() => steering.ReportAsync("discovery", Started(commands[0]))],
            [nameof(DashboardCommands.DefineAsync)] = [() => steering.DefineAsync("other", other)],
            [nameof(DashboardCommands.ReviseAsync)] = [() => steering.ReviseAsync("discovery", other, 1, "Test")],
        };

        Assert.Equal(typeof(DashboardCommands).GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly).Select(method => method.Name).Order(), calls.Keys.Order());
        await Assert.AllAsync(calls.Values.SelectMany(call => call), call => Assert.ThrowsAsync<ForbiddenException>(call));
        Assert.Equal(2, (await ListAsync(Admin, Discovery + "/events")).Length);
        Assert.Single(await ListAsync(Admin, "/api/v1/portfolios"));
    }

    [Fact]
    public async Task Limits_to_labs_and_portfolios_hold()
    {
        await StartAsync();
        JsonNode[] commands = await DefineAsync();
        DashboardCommands bench = SignIn(new Caller("key:bench", [Role.Lab], Labs: [commands[0].Text("lab")])).GetRequiredService<DashboardCommands>();
        DashboardQueries elsewhere = SignIn(new Caller("key:elsewhere", [Role.Admin], ["other"])).GetRequiredService<DashboardQueries>();

        await bench.ReportAsync("discovery", Started(commands[0]));
        await Assert.ThrowsAsync<ForbiddenException>(() => bench.ReportAsync("discovery", Started(commands[1])));
        Assert.Empty(await elsewhere.ListAsync(Cancel));
        await Assert.ThrowsAsync<ForbiddenException>(() => elsewhere.IndexAsync("discovery", Cancel));
        await Assert.ThrowsAsync<ForbiddenException>(() => elsewhere.WhatIfAsync("discovery", [], Cancel));
    }

    [Fact]
    public void No_page_holds_a_service_that_checks_no_rights()
    {
        Type[] unguarded = [typeof(IEventStore), typeof(Journal), typeof(DefinitionHandler), typeof(ReportHandler), typeof(ActionHandler), typeof(Forecaster), typeof(LogIndexCache), typeof(ForecastCache), typeof(LogVerifier), typeof(IServiceProvider)];
        PropertyInfo[] held = [.. typeof(App).Assembly.GetTypes().Where(typeof(IComponent).IsAssignableFrom)
            .SelectMany(page => page.GetProperties(BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance))];

        Assert.Contains(held, property => property.PropertyType == typeof(DashboardCommands));
        Assert.DoesNotContain(held, property => unguarded.Contains(property.PropertyType));
    }

    private static JsonObject Started(JsonNode command) => new() { ["type"] = "task-started", ["reportId"] = command.Text("commandId"), ["commandId"] = command.Text("commandId") };

    /// <summary>The services that a page of theirs would have.</summary>
    private IServiceProvider SignIn(Caller caller)
    {
        SignIns signIns = Daemon.Services.GetRequiredService<SignIns>();
        var request = new DefaultHttpContext { RequestServices = Daemon.Services };
        signIns.Begin(request, () => new Identity.Known(caller));
        var next = new DefaultHttpContext { Request = { Headers = { Cookie = request.Response.Headers.SetCookie.ToString().Split(';')[0] } } };
        signIns.Identify(next);
        IServiceProvider page = Daemon.Services.CreateScope().ServiceProvider;
        ((IHostEnvironmentAuthenticationStateProvider)page.GetRequiredService<AuthenticationStateProvider>()).SetAuthenticationState(Task.FromResult(new AuthenticationState(next.User)));
        return page;
    }

    private static PortfolioAction Example(ActionKind kind)
    {
        var fields = new JsonObject { ["reason"] = "Test" };
        if (kind.Fields.Contains(ActionField.Project))
        {
            fields["project"] = "A";
        }

        if (kind.Fields.Contains(ActionField.Proposal))
        {
            fields["proposal"] = 2;
        }

        return ActionReader.Read(kind, Encoding.UTF8.GetBytes(fields.ToJsonString())).Action!;
    }
}
