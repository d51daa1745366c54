# Defines headrace::compiled: the library's definitions, compiled once by the project that links
# them, with that project's compiler and flags. Nothing is built unless a target links it.

# headrace_add_compiled(<the folder that holds headrace/>)
function(headrace_add_compiled include_dir)
  if(TARGET headrace::compiled OR NOT CMAKE_CXX_COMPILER_LOADED)
    return()
  endif()

  # A source for each folder lets them compile side by side, and a program links only those it uses.
  set(list_file ${include_dir}/headrace/compiled.cpp)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${list_file}")
  file(STRINGS "${list_file}" includes REGEX "^#include <headrace/")
  list(TRANSFORM includes REPLACE "^#include <headrace/([a-z]+)/.*" "\\1" OUTPUT_VARIABLE folders)
  list(REMOVE_DUPLICATES folders)
  add_library(headrace_compiled STATIC EXCLUDE_FROM_ALL)
  foreach(folder IN LISTS folders)
    set(lines ${includes})
    list(FILTER lines INCLUDE REGEX "<headrace/${folder}/")
    list(JOIN lines "\n" lines)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/headrace_compiled/${folder}.cpp)
    file(CONFIGURE OUTPUT "${source}" CONTENT "@lines@\n" @ONLY)
    target_sources(headrace_compiled PRIVATE "${source}")
  endforeach()

  target_compile_definitions(headrace_compiled PUBLIC HEADRACE_COMPILED)
  target_link_libraries(headrace_compiled PUBLIC headrace::headrace)
  set_target_properties(headrace_compiled PROPERTIES
                        POSITION_INDEPENDENT_CODE ON EXPORT_COMPILE_COMMANDS OFF)
  # Otherwise g++ inlines none of these functions into each other in position-independent code.
  target_compile_options(headrace_compiled PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>)

  # Unoptimized, a source has more sections than an ordinary object file of Windows holds.
  if(MSVC)
    target_compile_options(headrace_compiled PRIVATE /bigobj)
  elseif(MINGW)
    target_compile_options(headrace_compiled PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wa,-mbig-obj>)
  endif()

  # It is imported, so that a user's library that links it can itself be installed and exported.
  add_library(headrace::compiled INTERFACE IMPORTED GLOBAL)
  target_link_libraries(headrace::compiled INTERFACE headrace_compiled)
endfunction()
