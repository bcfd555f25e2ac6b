using System.Xml.Linq;
using Amsaa.Scheduler.Web.Dashboard.Components;
using Amsaa.Scheduler.Web.Dashboard.Data;
using Microsoft.AspNetCore.DataProtection.KeyManagement;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Microsoft.AspNetCore.DataProtection.XmlEncryption;
using Microsoft.AspNetCore.Http.Features;
using Radzen;

namespace Amsaa.Scheduler.Web.Dashboard;

/// <summary>Puts the dashboard into the daemon. Its pages run here, and a browser only draws them.</summary>
public static class DashboardSetup
{
    private const string ContentSecurityPolicy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; object-src 'none'; "
        + "base-uri 'self'; frame-ancestors 'none'";

    private const int MostFormBytes = 64 << 10;

    public static void AddTo(WebApplicationBuilder builder)
    {
        // Only a package has the styles and scripts in wwwroot. A plain build has a list of where they are.
        builder.WebHost.UseStaticWebAssets();
        builder.Services.AddRazorComponents().AddInteractiveServerComponents();
        builder.Services.AddRadzenComponents()
            .AddMemoryCache()
            .AddSingleton<LogIndexCache>()
            .AddSingleton<ForecastCache>()
            .AddSingleton<LogVerifier>()
            .AddScoped<DashboardUser>()
            .AddScoped<DashboardQueries>()
            .AddScoped<DashboardCommands>()
            .AddScoped<Prompts>()
            .Configure<KeyManagementOptions>(keys =>
            {
                keys.XmlRepository = new KeysInMemory();
                keys.XmlEncryptor = new NullXmlEncryptor();
            });
    }

    /// <summary>Goes ahead of access control, because the sign-in page needs the styles too.</summary>
    public static void UseFilesOn(WebApplication app) => app.Use(ProtectAsync).UseStaticFiles(new StaticFileOptions
    {
        OnPrepareResponse = file => file.Context.Response.Headers.CacheControl = "no-cache",
    });

    public static void MapTo(WebApplication app)
    {
        CancellationToken stopping = app.Lifetime.ApplicationStopping;
        app.UseWhen(IsPageConnection, pages => pages.Use((context, next) => AbortOnStopAsync(context, next, stopping)));
        app.UseAntiforgery();
        app.MapRazorComponents<App>()
            .AddInteractiveServerRenderMode(server => server.DisableWebSocketCompression = true);
        Downloads.MapTo(app);
    }

    private static bool IsPageConnection(HttpContext context) => context.Request.Path.StartsWithSegments("/_blazor");

    /// <summary>Sets the security headers and limits a form's size. The API's routes have their own limits.</summary>
    private static Task ProtectAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Request.Path.StartsWithSegments("/api"))
        {
            return next(context);
        }

        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "same-origin";
        IHttpMaxRequestBodySizeFeature? body = context.Features.Get<IHttpMaxRequestBodySizeFeature>();
        if (body is { IsReadOnly: false } && !IsPageConnection(context))
        {
            body.MaxRequestBodySize = MostFormBytes;
        }

        return next(context);
    }

    /// <summary>A page that a stop cuts off reconnects at once, and the server would wait for it again.</summary>
    private static async Task AbortOnStopAsync(HttpContext context, RequestDelegate next, CancellationToken stopping)
    {
        await using CancellationTokenRegistration cutOff = stopping.Register(context.Abort);
        if (!stopping.IsCancellationRequested)
        {
            await next(context);
        }
    }

    /// <summary>
    /// Data protection keys guard nothing that outlives the process, and by default they would go to the home folder.
    /// </summary>
    private sealed class KeysInMemory : IXmlRepository
    {
        private ImmutableList<XElement> _keys = [];

        public IReadOnlyCollection<XElement> GetAllElements() => _keys;

        public void StoreElement(XElement element, string friendlyName) =>
            ImmutableInterlocked.Update(ref _keys, keys => keys.Add(element));
    }
}
