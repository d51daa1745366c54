# Each cpp block of the README and the manual is a program. A text block right after it is what the
# program must print. They are compiled as one file, each in a namespace, to keep the build short.

set(doc_folder ${CMAKE_CURRENT_BINARY_DIR}/docs)
set(doc_includes "")
set(doc_bodies "")
set(doc_calls "")

file(GLOB pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/docs/*.md)
foreach(page IN LISTS pages)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
  cmake_path(GET page STEM stem)
  string(TOLOWER ${stem} stem)
  file(READ ${page} rest)
  foreach(count RANGE 1 99)
    if(NOT rest MATCHES "```cpp\n(.*)")
      break()
    endif()
    set(rest "${CMAKE_MATCH_1}")
    string(FIND "${rest}" "```" end)
    string(SUBSTRING "${rest}" 0 ${end} code)
    string(SUBSTRING "${rest}" ${end} -1 rest)
    set(name doc_${stem}_${count})
    if(code MATCHES "solvers/cbc" AND NOT TARGET headrace::cbc)
      continue()
    endif()
    if(code MATCHES "solvers/osi" AND NOT TARGET headrace::osi_cbc)
      continue()
    endif()
    file(CONFIGURE OUTPUT ${doc_folder}/${name}.cpp CONTENT "@code@" @ONLY)

    string(REGEX MATCHALL "#include <[^>]*>\n" includes "${code}")
    string(APPEND doc_includes ${includes})
    string(REGEX REPLACE "#include <[^>]*>\n" "" code "${code}")
    string(REGEX REPLACE "}\n$" "  return 0;\n}\n" code "${code}")
    string(APPEND doc_bodies "namespace ${name} {\n${code}}\n\n")
    string(APPEND doc_calls "  if (name == \"${name}\") return ${name}::main();\n")

    set(expected "")
    if(rest MATCHES "^```\n+```text\n([^`]*)```")
      set(output "${CMAKE_MATCH_1}")
      set(expected ${doc_folder}/${name}.txt)
      file(CONFIGURE OUTPUT ${expected} CONTENT "@output@" @ONLY)
    endif()
    add_test(NAME ${name} COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:doc_programs> -DNAME=${name}
                                  -DEXPECTED=${expected} -P ${CMAKE_CURRENT_LIST_DIR}/run.cmake)
  endforeach()
endforeach()

file(CONFIGURE OUTPUT ${doc_folder}/doc_programs.cpp @ONLY CONTENT [[
@doc_includes@
@doc_bodies@
int main(int argc, char** argv) {
  const std::string name = argc > 1 ? argv[1] : "";
@doc_calls@  return 1;
}
]])
add_executable(doc_programs ${doc_folder}/doc_programs.cpp)
target_link_libraries(doc_programs PRIVATE unoptimized Threads::Threads)
headrace_use(doc_programs osi_cbc)
