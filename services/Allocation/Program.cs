using ShockPlatform.Bus;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Services.Allocation;

return await ComputeService.Run<AllocationApi>(WorkQueue.Allocation);
