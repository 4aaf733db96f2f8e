cavum_module(calibration USES core HEADERS Eigen3::Eigen)
