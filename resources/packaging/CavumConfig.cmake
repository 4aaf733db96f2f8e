# Gives cavum::core and a static library for each method module, such as cavum::volumetry.
include(CMakeFindDependencyMacro)
enable_language(C) # VTK's package needs it
find_dependency(fmt)
find_dependency(TBB)
find_dependency(VTK 9.1 COMPONENTS CommonDataModel FiltersCore)
include(${CMAKE_CURRENT_LIST_DIR}/CavumTargets.cmake)
