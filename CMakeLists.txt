cmake_minimum_required(VERSION 3.22...4.1)
project(bures LANGUAGES CXX)

option(BURES_STRICT "Treat warnings as errors" OFF)
option(BURES_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

if(CMAKE_CXX_COMPILER_ID STREQUAL "MSVC")
  message(FATAL_ERROR "bures uses the vector types of GCC and Clang. `pip install` brings Zig's Clang.")
endif()

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

if(BURES_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=address,undefined)
endif()

# The whole core, for one instruction set. The other arguments are its compiler flags.
function(add_core name)
  nanobind_add_module(${name} NOMINSIZE NB_SUPPRESS_WARNINGS src/bures/_core/python/module.cpp)
  target_include_directories(${name} PRIVATE src/bures/_core)
  target_compile_definitions(${name} PRIVATE BURES_MODULE=${name})
  target_compile_options(
    ${name} PRIVATE ${ARGN} -ffp-contract=fast -fno-math-errno -Wall -Wextra -Wshadow
    $<$<BOOL:${BURES_STRICT}>:-Werror> $<$<BOOL:${BURES_SANITIZE}>:-O1>)
  target_link_libraries(${name} PRIVATE Threads::Threads)
  if(APPLE AND DEFINED ENV{BURES_ZIG})
    # Zig's linker can neither make a bundle nor read nanobind's list of Python's symbols.
    set(CMAKE_SHARED_MODULE_CREATE_CXX_FLAGS -shared PARENT_SCOPE)
    set_target_properties(${name} PROPERTIES LINK_OPTIONS "-Wl,-undefined,dynamic_lookup")
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION bures/_core)
endfunction()

include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" BURES_X86)
if(BURES_X86)
  add_compile_definitions(BURES_X86)
  add_core(_avx512 -mavx2 -mfma -mavx512f -mavx512dq -mavx512vl -mprefer-vector-width=512)
  add_core(_avx2 -mavx2 -mfma)
endif()
add_core(_baseline)

# `bures-bench` runs this copy of the workflow.
if(NOT SKBUILD_STATE STREQUAL "editable")
  install(FILES Snakefile config.yaml constraints.txt environment.yml DESTINATION bures_bench/_home)
  install(DIRECTORY profiles workflow DESTINATION bures_bench/_home)
endif()
