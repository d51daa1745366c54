# The programs of each released manual. Each is a file by itself, as it was for its users.

file(GLOB released_programs CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*/manual/*.cpp)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/released)
foreach(source IN LISTS released_programs)
  file(STRINGS ${source} needs_cbc REGEX "solvers/cbc")
  if(needs_cbc AND NOT TARGET headrace::cbc)
    continue()
  endif()
  string(REGEX REPLACE ".*/([^/]+)/manual/([^/]+)\\.cpp$" "released_\\1_\\2" name ${source})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE unoptimized)
  set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF
                        RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/released)
  cmake_path(REPLACE_EXTENSION source txt OUTPUT_VARIABLE expected)
  if(NOT EXISTS ${expected})
    set(expected "")
  endif()
  add_test(NAME ${name} WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/released
           COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:${name}> -DEXPECTED=${expected}
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/docs/run.cmake)
endforeach()
