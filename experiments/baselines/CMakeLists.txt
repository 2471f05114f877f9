# The baselines are headers, and are not installed. waitless_bench_peers times them against libcds
# and xenium.

if(BUILD_TESTING AND WAITLESS_HAS_PROOFS)
  waitless_add_tests(baselines_test FOLDERS experiments/baselines LIBRARIES waitless::proofs)
endif()

if(NOT WAITLESS_BUILD_BENCHMARKS)
  return()
endif()

find_path(XENIUM_INCLUDE_DIR xenium/left_right.hpp)
find_path(LIBCDS_INCLUDE_DIR cds/init.h)
find_library(LIBCDS_LIBRARY NAMES cds-s cds)
if(NOT XENIUM_INCLUDE_DIR AND NOT (LIBCDS_INCLUDE_DIR AND LIBCDS_LIBRARY))
  message(STATUS "Neither libcds nor xenium found: waitless_bench_peers is left out")
  return()
endif()

find_package(benchmark REQUIRED)
add_executable(waitless_bench_peers peers/main.cc peers/ours.cc)
target_link_libraries(waitless_bench_peers PRIVATE waitless::waitless benchmark::benchmark)
target_compile_options(waitless_bench_peers PRIVATE -O2)
target_compile_definitions(waitless_bench_peers PRIVATE NDEBUG)
waitless_strict(waitless_bench_peers)

if(XENIUM_INCLUDE_DIR)
  target_sources(waitless_bench_peers PRIVATE peers/xenium.cc)
  target_include_directories(waitless_bench_peers SYSTEM PRIVATE "${XENIUM_INCLUDE_DIR}")
  target_compile_definitions(waitless_bench_peers PRIVATE WAITLESS_HAS_XENIUM)
endif()
if(LIBCDS_INCLUDE_DIR AND LIBCDS_LIBRARY)
  target_sources(waitless_bench_peers PRIVATE peers/libcds.cc)
  target_include_directories(waitless_bench_peers SYSTEM PRIVATE "${LIBCDS_INCLUDE_DIR}")
  target_link_libraries(waitless_bench_peers PRIVATE "${LIBCDS_LIBRARY}")
  target_compile_definitions(waitless_bench_peers PRIVATE WAITLESS_HAS_LIBCDS)
endif()
