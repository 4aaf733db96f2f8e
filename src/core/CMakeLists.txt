cavum_module(core FAST PRIVATE Eigen3::Eigen TBB::tbb nanoflann::nanoflann Boost::headers VTK::CommonDataModel)
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS CAVUM_VERSION="${PROJECT_VERSION}")
