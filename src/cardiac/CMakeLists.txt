cavum_module(cardiac FAST USES core reconstruction HEADERS Eigen3::Eigen)
