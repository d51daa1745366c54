# A user's project, built by check.cmake against an installed headrace.
cmake_minimum_required(VERSION 3.21)
project(planner CXX)

find_package(headrace REQUIRED COMPONENTS clp)
add_executable(planner ${PROGRAM})
target_link_libraries(planner PRIVATE headrace::clp)
