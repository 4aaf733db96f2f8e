cmake_minimum_required(VERSION 3.25)
project(Cavum VERSION 0.1.0 LANGUAGES C CXX) # VTK's package needs C

option(CAVUM_WERROR "Treat compiler warnings as errors" OFF)
option(CAVUM_TESTS "Build the tests, benchmarks and validation" ON)

include(resources/cmake/toolchain.cmake)
include(resources/cmake/dependencies.cmake)
include(resources/cmake/module.cmake)

cavum_layer(core)
cavum_layer(volumetry outlining emptying calibration reconstruction cardiac unfolding simulation)
cavum_layer(formats storage devices)
cavum_layer(document)
cavum_layer(report)
cavum_layer(cli ui app)

if(CAVUM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
