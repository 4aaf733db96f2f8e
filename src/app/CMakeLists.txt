add_executable(cavum main.cpp)
target_link_libraries(cavum PRIVATE cavum::cli cavum::ui)
