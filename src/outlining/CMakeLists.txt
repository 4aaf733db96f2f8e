cavum_module(outlining FAST USES core PRIVATE Eigen3::Eigen)
