"""Stands in for ConanCenter's fmt, Eigen or Boost with the system's, so that the test needs no remote.
The names of the CMake packages and targets are ConanCenter's."""

from conan import ConanFile

PACKAGES = {"fmt": ("fmt", "fmt::fmt"), "eigen": ("Eigen3", "Eigen3::Eigen"), "boost": ("Boost", "Boost::headers")}


class SystemPackage(ConanFile):
    package_type = "header-library"
    options = {"header_only": [True, False]}
    default_options = {"header_only": False}

    def package_info(self) -> None:
        file_name, target = PACKAGES[self.name]
        self.cpp_info.set_property("cmake_file_name", file_name)
        self.cpp_info.set_property("cmake_target_name", target)
        self.cpp_info.includedirs = ["/usr/include/eigen3"] if self.name == "eigen" else []
        self.cpp_info.libdirs = []
        self.cpp_info.system_libs = ["fmt"] if self.name == "fmt" else []
