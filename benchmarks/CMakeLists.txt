find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  message(STATUS "headrace: Google Benchmark was not found, so the benchmarks are left out")
  return()
endif()

# Optimizing them takes a while, so they are built only on request: all as `benchmarks`, or by name.
add_custom_target(benchmarks)
foreach(name bound breakpoints chain encoding horizon refine robust sddp)
  add_executable(${name}_benchmark EXCLUDE_FROM_ALL ${name}_benchmark.cpp)
  target_link_libraries(${name}_benchmark PRIVATE headrace_program benchmark::benchmark)
  add_dependencies(benchmarks ${name}_benchmark)
endforeach()
foreach(name horizon refine)
  target_compile_definitions(${name}_benchmark PRIVATE
    HEADRACE_CASCADE_CASE="${PROJECT_SOURCE_DIR}/examples/cascade/case")
endforeach()
target_compile_definitions(robust_benchmark PRIVATE
  HEADRACE_ROBUST_CASE="${PROJECT_SOURCE_DIR}/examples/robust_cascade/case")
target_compile_definitions(sddp_benchmark PRIVATE
  HEADRACE_HYDROTHERMAL_CASE="${PROJECT_SOURCE_DIR}/examples/hydrothermal/case")
