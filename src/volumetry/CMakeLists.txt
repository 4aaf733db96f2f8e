cavum_module(volumetry FAST USES core PRIVATE Eigen3::Eigen)
