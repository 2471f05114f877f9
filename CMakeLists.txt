cmake_minimum_required(VERSION 3.25)
project(
  waitless
  VERSION 0.1.0
  DESCRIPTION "Turns any sequential class into a wait-free one"
  LANGUAGES CXX)

option(WAITLESS_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

include(cmake/Library.cmake)
if(WAITLESS_INSTALL)
  include(cmake/Install.cmake)
endif()

# A project that embeds this one gets the library and nothing else.
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

option(BUILD_TESTING "Build the tests (needs GoogleTest and Abseil)" ON)
option(WAITLESS_BUILD_EXAMPLES "Build the examples" ON)
option(WAITLESS_BUILD_BENCHMARKS "Build the benchmarks (needs Google Benchmark)" OFF)
set(WAITLESS_SANITIZER "" CACHE STRING "Value for -fsanitize=, such as thread or address,undefined")

include(cmake/CompilerFlags.cmake)

if(BUILD_TESTING)
  enable_testing()
  include(cmake/Testing.cmake)
  include(cmake/HeaderChecks.cmake)
  include(cmake/MisuseTests.cmake)
  include(cmake/DocExamples.cmake)
  include(cmake/LibraryTests.cmake)
endif()
if(WAITLESS_BUILD_EXAMPLES)
  add_subdirectory(experiments/examples)
endif()
if(WAITLESS_BUILD_BENCHMARKS)
  add_subdirectory(experiments/benchmarks)
endif()
