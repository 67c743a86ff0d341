using ShockPlatform.Bus;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Services.Simulation;

return await ComputeService.Run<SimulationApi>(WorkQueue.Simulation);
