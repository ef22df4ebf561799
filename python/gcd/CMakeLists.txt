# SPDX-License-Identifier: GPL-3.0-or-later

find_package(pybind11 REQUIRED)

# An older pybind11 compiles, and then misreads NumPy 2's arrays.
execute_process(COMMAND ${PYTHON_EXECUTABLE} -c "import numpy; print(numpy.__version__)"
    OUTPUT_VARIABLE numpy_version OUTPUT_STRIP_TRAILING_WHITESPACE)
if(numpy_version VERSION_GREATER_EQUAL 2 AND pybind11_VERSION VERSION_LESS 2.12)
    message(FATAL_ERROR
        "NumPy ${numpy_version} needs pybind11 2.12 or later, but this is ${pybind11_VERSION}")
endif()

# The build tree holds the package as links to the sources, beside the extension.
set(package ${PROJECT_BINARY_DIR}/uninstalled/gnuradio/gcd)
file(MAKE_DIRECTORY ${package})
file(GLOB members CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(FILTER members EXCLUDE REGEX "^(bindings|tests|__pycache__|CMakeLists.txt)$")
foreach(member ${members})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${member} ${package}/${member} SYMBOLIC)
endforeach()

file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(_native NO_EXTRAS ${bindings})
target_link_libraries(_native PRIVATE gnuradio-gcd fmt::fmt)
target_include_directories(_native PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(_native PRIVATE GCD_VERSION="${PROJECT_VERSION}")
# conda-forge's GNU Radio leaves the compiler out of the key under which pybind11 modules share
# their types. Under another key, ours would not find gr::block.
file(STRINGS ${Gnuradio_DIR}/GrPybind.cmake has_short_key REGEX "PYBIND11_BUILD_ABI=\"\"")
if(has_short_key)
    target_compile_definitions(_native PRIVATE PYBIND11_COMPILER_TYPE="" PYBIND11_BUILD_ABI="")
endif()
target_compile_options(_native PRIVATE -O1) # glue: building it matters more than running it
set_target_properties(_native PROPERTIES UNITY_BUILD ${GCD_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 0)
file(RELATIVE_PATH to_libraries ${GCD_FULL_PYTHON_DIR}/gnuradio/gcd ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(_native PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH ${GCD_OWN_FOLDER}/${to_libraries})

install(TARGETS _native DESTINATION ${GCD_PYTHON_DIR}/gnuradio/gcd)
install(DIRECTORY ./ DESTINATION ${GCD_PYTHON_DIR}/gnuradio/gcd
    REGEX "/(bindings|tests|__pycache__|CMakeLists.txt)$" EXCLUDE)

if(GCD_TESTS)
    add_subdirectory(tests)
endif()
