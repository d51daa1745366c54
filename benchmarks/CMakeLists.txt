find_package(benchmark QUIET)
if(NOT benchmark_FOUND)
  message(STATUS "headrace: Google Benchmark was not found, so the benchmarks are left out")
  return()
endif()

add_executable(chain_benchmark chain_benchmark.cpp)
target_link_libraries(chain_benchmark PRIVATE headrace_program benchmark::benchmark)

add_executable(refine_benchmark refine_benchmark.cpp)
target_link_libraries(refine_benchmark PRIVATE headrace_program)
target_compile_definitions(refine_benchmark PRIVATE
  HEADRACE_CASCADE_CASE="${PROJECT_SOURCE_DIR}/examples/cascade/case")
