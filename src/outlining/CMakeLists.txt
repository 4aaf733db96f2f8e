cavum_module(outlining FAST USES core HEADERS Eigen3::Eigen)
