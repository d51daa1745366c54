find_package(CLI11 REQUIRED)

add_library(example_program STATIC common/program.cpp)
target_link_libraries(example_program PUBLIC headrace_program PRIVATE CLI11::CLI11)
headrace_use(example_program zones)

add_custom_target(examples)
foreach(name cascade curve_accuracy forbidden_zones hydrothermal inflow_methods own_method own_object
        pumped_storage robust_cascade snake_year)
  add_executable(${name} ${name}/main.cpp)
  target_link_libraries(${name} PRIVATE example_program)
  target_compile_definitions(${name} PRIVATE HEADRACE_EXAMPLE_DIR="${CMAKE_CURRENT_SOURCE_DIR}/${name}")
  add_dependencies(examples ${name})
endforeach()

headrace_use(hydrothermal mpi)
headrace_use(robust_cascade ipopt)

# These spend their time in the solver, so optimizing them would only lengthen the build.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  foreach(name example_program forbidden_zones inflow_methods own_method own_object pumped_storage
          snake_year)
    target_compile_options(${name} PRIVATE -O0)
  endforeach()
endif()
