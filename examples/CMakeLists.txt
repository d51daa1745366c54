find_package(CLI11 REQUIRED)

add_executable(cascade cascade/main.cpp)
target_link_libraries(cascade PRIVATE headrace_program CLI11::CLI11)
target_compile_definitions(cascade PRIVATE
  HEADRACE_CASCADE_CASE="${CMAKE_CURRENT_SOURCE_DIR}/cascade/case")
