cmake_minimum_required(VERSION 3.25)
project(
  waitless
  VERSION 0.2.0
  DESCRIPTION "Turns any sequential class into a wait-free one"
  LANGUAGES CXX)

option(WAITLESS_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

include(cmake/Library.cmake)
include(cmake/Unity.cmake)
include(cmake/Parts.cmake)

# A project that embeds this one gets the libraries and nothing else.
if(PROJECT_IS_TOP_LEVEL)
  option(BUILD_TESTING "Build the tests (needs GoogleTest, Abseil and Boost)" ON)
  option(WAITLESS_BUILD_EXAMPLES "Build the examples" ON)
  option(WAITLESS_BUILD_BENCHMARKS "Build the benchmarks (needs Google Benchmark)" OFF)
  option(WAITLESS_QUICK_BUILD "Optimise only what the tests spend their time in" OFF)
  set(WAITLESS_SANITIZER "" CACHE STRING "Value for -fsanitize=, such as thread")
  include(cmake/CompilerFlags.cmake)
  if(BUILD_TESTING)
    enable_testing()
    include(cmake/Testing.cmake)
  endif()
endif()

if(WAITLESS_HAS_PROOFS)
  add_subdirectory(proofs)
endif()
if(WAITLESS_HAS_LAB)
  add_subdirectory(experiments/lab)
endif()
if(WAITLESS_INSTALL)
  include(cmake/Install.cmake)
endif()
if(NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

if(BUILD_TESTING)
  include(cmake/HeaderChecks.cmake)
  include(cmake/MisuseTests.cmake)
  include(cmake/DocExamples.cmake)
  include(cmake/LibraryTests.cmake)
endif()
add_subdirectory(experiments)
