# A user's project, which tests/packaging.sh copies out of the checkout along with two examples.
cmake_minimum_required(VERSION 3.13)
project(consumer C CXX)

find_package(tourcut 0.1 REQUIRED)

add_executable(first_shared first.c)
target_link_libraries(first_shared PRIVATE tourcut::tourcut)

add_executable(first_static first.c)
target_link_libraries(first_static PRIVATE tourcut::static)

find_package(PkgConfig REQUIRED)
pkg_check_modules(by_pkg_config REQUIRED IMPORTED_TARGET tourcut-static)
add_executable(first_by_pkg_config first.c)
target_link_libraries(first_by_pkg_config PRIVATE PkgConfig::by_pkg_config)

add_executable(fleet fleet.cpp)
target_compile_features(fleet PRIVATE cxx_std_17)
target_link_libraries(fleet PRIVATE tourcut::tourcut)
