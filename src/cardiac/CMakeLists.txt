cavum_module(cardiac FAST USES core reconstruction PRIVATE Eigen3::Eigen)
