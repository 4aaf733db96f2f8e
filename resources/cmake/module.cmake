# Adds one layer of modules. Layers are added from the bottom up.
macro(cavum_layer)
  foreach(module ${ARGN})
    add_subdirectory(src/${module})
  endforeach()
endmacro()

# Defines cavum::<name> from the sources of the current folder. USES names other modules, which must exist
# already, so nothing can use a higher layer or form a cycle. A module sees the public headers of only
# those it uses, so an include that breaks the layers does not compile. HEADERS names libraries
# of headers alone, which those who link an installed module do not need.
function(cavum_module name)
  cmake_parse_arguments(arg "FAST;QT" "" "USES;PUBLIC;PRIVATE;HEADERS" ${ARGN})
  set(headers ${PROJECT_SOURCE_DIR}/include/cavum/${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp *.h ${headers}/*.h)
  add_library(cavum_${name} STATIC ${sources})
  add_library(cavum::${name} ALIAS cavum_${name})

  set(view ${CMAKE_CURRENT_BINARY_DIR}/include)
  file(MAKE_DIRECTORY ${view}/cavum)
  file(CREATE_LINK ${headers} ${view}/cavum/${name} SYMBOLIC)
  target_include_directories(cavum_${name} PUBLIC $<BUILD_INTERFACE:${view}> PRIVATE .)
  target_compile_features(cavum_${name} PUBLIC cxx_std_20)

  foreach(used ${arg_USES})
    if(NOT TARGET cavum_${used})
      message(FATAL_ERROR "${name} may not use ${used}, which is not below it")
    endif()
    target_link_libraries(cavum_${name} PUBLIC cavum::${used})
  endforeach()
  target_link_libraries(cavum_${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE} fmt::fmt)
  foreach(library ${arg_HEADERS})
    target_link_libraries(cavum_${name} PRIVATE $<BUILD_INTERFACE:${library}>)
  endforeach()
  if(arg_QT)
    set_target_properties(cavum_${name} PROPERTIES AUTOMOC ON AUTORCC ON)
  endif()
  if(arg_FAST)
    target_compile_options(cavum_${name} PRIVATE $<$<CONFIG:Release>:-O3> -fno-math-errno -fopenmp-simd
      $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>) # sanitizers keep loops from being vectorised
  endif()
endfunction()
