cavum_module(reconstruction FAST USES core PRIVATE VTK::FiltersCore)
