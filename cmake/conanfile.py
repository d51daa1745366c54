"""The Conan recipe: `conan create cmake --build=missing`, from the root of the checkout."""

import os
import re

from conan import ConanFile
from conan.tools.build import check_min_cppstd
from conan.tools.cmake import CMake, CMakeDeps, CMakeToolchain, cmake_layout
from conan.tools.files import copy, load


class Headrace(ConanFile):
    name = "headrace"
    description = "Hydropower and reservoir planning with linear programs"
    topics = ("hydropower", "optimization", "linear-programming", "header-only")
    package_type = "header-library"
    settings = "os", "arch", "compiler", "build_type"
    default_options = {"boost/*:header_only": True}
    implements = ["auto_header_only"]

    def set_version(self) -> None:
        text = load(self, os.path.join(self.recipe_folder, "..", "include", "headrace", "version.hpp"))
        self.version = ".".join(re.findall(r"version_[a-z]+ = (\d+)", text))

    def export_sources(self) -> None:
        for pattern in ("CMakeLists.txt", "cmake/*.cmake", "cmake/*.in", "include/*"):
            copy(self, pattern, os.path.join(self.recipe_folder, ".."), self.export_sources_folder)

    def requirements(self) -> None:
        for package in ("fmt/[>=9 <13]", "eigen/[>=3.4 <4]", "boost/[>=1.74 <2]"):
            self.requires(package, transitive_headers=True, transitive_libs=True)

    def validate(self) -> None:
        if self.settings.compiler.get_safe("cppstd"):
            check_min_cppstd(self, 20)

    def layout(self) -> None:
        cmake_layout(self)

    def generate(self) -> None:
        CMakeDeps(self).generate()
        toolchain = CMakeToolchain(self)
        for part in ("TESTS", "EXAMPLES", "BENCHMARKS"):
            toolchain.cache_variables[f"HEADRACE_BUILD_{part}"] = False
        toolchain.cache_variables["HEADRACE_HIGHS_HINT"] = ""
        toolchain.generate()

    def build(self) -> None:
        CMake(self).configure()

    def package(self) -> None:
        CMake(self).install()

    def package_info(self) -> None:
        # The package's own config is used, as it defines headrace::compiled and the solvers' targets.
        self.cpp_info.set_property("cmake_find_mode", "none")
        self.cpp_info.builddirs = [os.path.join("share", "cmake", "headrace")]
        self.cpp_info.bindirs = []
        self.cpp_info.libdirs = []
