add_executable(cavum main.cpp)
target_link_libraries(cavum PRIVATE cavum::cli cavum::ui)

# The program writes its own manual page, and the demo that the window would otherwise have to simulate.
if(NOT CAVUM_SANITIZE)
  add_custom_command(TARGET cavum POST_BUILD
    COMMAND cavum --manual-page > cavum.1
    COMMAND gzip -9nf cavum.1
    COMMAND rm -rf share/cavum
    COMMAND cavum demo share/cavum > /dev/null
    WORKING_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
