cavum_module(simulation FAST USES core calibration)
