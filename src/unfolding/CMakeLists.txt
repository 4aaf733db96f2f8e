cavum_module(unfolding FAST USES core reconstruction PRIVATE Eigen3::Eigen)
