# The headers, and the package that find_package(headrace) reads.

include(CMakePackageConfigHelpers)
include(GNUInstallDirs)
set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/headrace)

file(RELATIVE_PATH include_from_package ${CMAKE_INSTALL_FULL_DATADIR}/cmake/headrace
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/headrace-config.cmake.in headrace-config.cmake @ONLY)
write_basic_package_version_file(headrace-config-version.cmake VERSION ${headrace_version}
                                 COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/headrace DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS headrace EXPORT headrace-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT headrace-targets NAMESPACE headrace:: DESTINATION ${package_dir})
install(FILES ${PROJECT_BINARY_DIR}/headrace-config.cmake
              ${PROJECT_BINARY_DIR}/headrace-config-version.cmake
              cmake/headrace-compiled.cmake cmake/headrace-dependencies.cmake
              cmake/headrace-find.cmake cmake/headrace-solvers.cmake
        DESTINATION ${package_dir})

# `cpack` in the build folder makes an archive of the same files.
if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME headrace-${PROJECT_VERSION})
  include(CPack)
endif()
