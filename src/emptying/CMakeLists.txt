cavum_module(emptying USES core PRIVATE Eigen3::Eigen)
