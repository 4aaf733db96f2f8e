cavum_module(calibration USES core PRIVATE Eigen3::Eigen)
