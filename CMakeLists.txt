cmake_minimum_required(VERSION 3.25)
project(Menagerie VERSION 0.1.0 LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

string(REGEX MATCH "^(x86_64|amd64|AMD64)$" onX64 "${CMAKE_SYSTEM_PROCESSOR}")
include(CMakeDependentOption)
cmake_dependent_option(MENAGERIE_JIT "Compile hot code to x86-64 machine code" ON "onX64;UNIX" OFF)
option(MENAGERIE_TESTS "Build the tests" OFF)
option(MENAGERIE_WERROR "Treat compiler warnings as errors" OFF)

include(cmake/Components.cmake)
find_package(fmt REQUIRED)

add_subdirectory(src/support)
add_subdirectory(src/native)
add_subdirectory(src/yazoo)
add_subdirectory(cli)
add_subdirectory(bench/native)

if(MENAGERIE_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
