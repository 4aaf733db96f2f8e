cavum_module(volumetry FAST USES core HEADERS Eigen3::Eigen)
