using ShockPlatform.Bus;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Services.Calibration;

return await ComputeService.Run<CalibrationApi>(WorkQueue.Calibration);
