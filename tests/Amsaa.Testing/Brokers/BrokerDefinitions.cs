using System.Text.Json;

namespace Amsaa.Testing.Brokers;

/// <summary>The file that RabbitMQ reads as it starts, which is much quicker than calling rabbitmqctl.</summary>
internal static class BrokerDefinitions
{
    /// <summary>One user, who may do anything in the default virtual host and in the given ones.</summary>
    public static string Json(string user, string password, IEnumerable<string> virtualHosts)
    {
        string[] names = ["/", .. virtualHosts];
        return JsonSerializer.Serialize(new
        {
            users = new[] { new { name = user, password, tags = "administrator" } },
            vhosts = names.Select(name => new { name }),
            permissions = names.Select(vhost => new { user, vhost, configure = ".*", write = ".*", read = ".*" }),
        });
    }
}
