cavum_module(unfolding FAST USES core reconstruction HEADERS Eigen3::Eigen)
