using ShockPlatform.Bus;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Services.Analytics;

return await ComputeService.Run<AnalyticsApi>(WorkQueue.Analytics);
