using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace ShockPlatform.Coordination;

/// <summary>
/// Takes one turn after another until the server stops. A turn that fails is logged and tried
/// again.
/// </summary>
internal sealed partial class BackgroundLoop(
    string name,
    Func<CancellationToken, Task> turn,
    ILogger<BackgroundLoop> log
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await turn(stoppingToken);
            }
            catch (Exception failure) when (!stoppingToken.IsCancellationRequested)
            {
                Failed(log, name, failure.GetType().Name, failure.GetBaseException().Message);
                await Task.Delay(TimeSpan.FromSeconds(1), stoppingToken);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "The {Loop} failed and will try again: {Kind}: {Cause}")]
    private static partial void Failed(ILogger log, string loop, string kind, string cause);
}
