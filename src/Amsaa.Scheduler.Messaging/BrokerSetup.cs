using System.Net.Security;
using System.Security.Authentication;
using Amsaa.Scheduler.Core.LabProtocol;
using Amsaa.Scheduler.Core.Telemetry;
using Amsaa.Scheduler.Core.Workers;
using Amsaa.Scheduler.Messaging.Connection;
using Amsaa.Scheduler.Messaging.Reports;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;

namespace Amsaa.Scheduler.Messaging;

/// <summary>MassTransit keeps the connection up, and delivers reports and planning work.</summary>
public static class BrokerSetup
{
    public static void AddTo(IServiceCollection services, BrokerAddress address)
    {
        // MassTransit reports usage to its vendor by default, and this variable would override the call below.
        Environment.SetEnvironmentVariable("MASSTRANSIT_USAGE_TELEMETRY", "false");

        services.AddSingleton(address);
        services.AddSingleton<BrokerConnection>();
        services.AddSingleton<ChannelPool>();
        services.AddSingleton<DurableQueues>();
        services.AddSingleton<IPlanRequests, PlanQueue>();
        services.AddSingleton<BrokerReportHandler>();
        services.AddSingleton<ParkedMessageStore>();
        services.AddSingleton<ParkedMessages>();
        services.AddSingleton<ICommandQueues, CommandQueues>();
        services.AddHealthChecks().AddCheck<BrokerConnection>("broker", tags: [Readiness.Tag]);
        services.Configure<MassTransitHostOptions>(options =>
        {
            // A report that is still waiting for the store then goes back to its queue.
            options.ConsumerStopTimeout = TimeSpan.FromSeconds(3);
            options.StopTimeout = TimeSpan.FromSeconds(10);
        });
        services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            bus.AddConsumer<ReportConsumer>();
            bus.AddConsumer<PlanConsumer>();
            bus.UsingRabbitMq((context, rabbit) =>
            {
                rabbit.Host(address.Host, address.Port, address.VirtualHost, host => ConfigureHost(host, address));
                rabbit.ReceiveEndpoint(QueueNames.Reports, reports => ConfigureReports(reports, context));

                // A few more than can run, so that a replica with a backlog shortens its deadlines, as a lone one does.
                rabbit.ReceiveEndpoint(
                    QueueNames.Plans, plans => Consume<PlanConsumer>(plans, context, atOnce: 4 * PlannerPool.Slots));
            });
        });
    }

    private static void ConfigureHost(IRabbitMqHostConfigurator host, BrokerAddress address)
    {
        host.Username(address.User);
        host.Password(address.Password);
        host.ConnectionName("amsaa-scheduler");
        host.Heartbeat(TimeSpan.FromSeconds(10));
        host.PublisherConfirmation = true;
        if (address.Tls)
        {
            host.UseSsl(tls =>
            {
                // By default MassTransit would accept a certificate that nobody vouches for.
                tls.EnforcePolicyErrors(
                    SslPolicyErrors.RemoteCertificateChainErrors | SslPolicyErrors.RemoteCertificateNameMismatch);
                tls.CertificateValidationCallback = address.LoadCertificateCheck();
                tls.ServerName = address.Host;
                tls.Protocol = SslProtocols.None;
            });
        }
    }

    private static void Consume<T>(
        IRabbitMqReceiveEndpointConfigurator queue, IBusRegistrationContext context, int atOnce)
        where T : class, IConsumer
    {
        queue.SetQuorumQueue();
        queue.PrefetchCount = atOnce;
        queue.ConcurrentMessageLimit = atOnce;
        queue.ConfigureConsumeTopology = false;
        queue.PublishFaults = false;
        queue.ClearSerialization();
        queue.AddSerializer(new RawBodySerializer());
        queue.AddDeserializer(new RawBodySerializer(), isDefault: true);
        queue.RethrowFaultedMessages();
        queue.ConfigureConsumer<T>(context);
    }

    private static void ConfigureReports(IRabbitMqReceiveEndpointConfigurator reports, IBusRegistrationContext context)
    {
        Consume<ReportConsumer>(reports, context, atOnce: 64);

        // RabbitMQ 4 would drop a report after 20 deliveries, which a long outage of the store can cause.
        reports.SetQueueArgument("x-delivery-limit", int.MaxValue);

        BrokerConnection broker = context.GetRequiredService<BrokerConnection>();
        reports.ConnectReceiveEndpointObserver(broker);
        reports.ConfigureChannel(channel => channel.UseExecute(opened =>
        {
            broker.Connected(opened.ConnectionContext.Connection);
            context.GetRequiredService<Dispatcher>().Reconnected();
        }));
    }
}
