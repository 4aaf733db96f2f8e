cmake_minimum_required(VERSION 3.25)
project(Cavum VERSION 0.1.0 LANGUAGES C CXX) # VTK's package needs C

option(CAVUM_WERROR "Treat compiler warnings as errors" OFF)
option(CAVUM_TESTS "Build the tests, benchmarks and validation" ON)

set(CAVUM_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

include(GNUInstallDirs)
include(resources/cmake/toolchain.cmake)
include(resources/cmake/dependencies.cmake)
include(resources/cmake/module.cmake)

set(method_modules volumetry outlining emptying calibration reconstruction cardiac unfolding simulation)
cavum_layer(core)
cavum_layer(${method_modules})
cavum_layer(formats storage devices)
cavum_layer(workflows)
cavum_layer(document acquisition)
cavum_layer(report)
cavum_layer(cli ui app)

include(resources/cmake/install.cmake)

if(CAVUM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
