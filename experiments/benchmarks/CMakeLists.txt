# waitless_bench measures throughput, and waitless_bench_memory the heap.

find_package(benchmark REQUIRED)
find_package(absl REQUIRED)
find_path(XENIUM_INCLUDE_DIR xenium/left_right.hpp)

# Figures are comparable only under these settings, so they hold in every build type.
add_compile_options(-O2)
add_compile_definitions(NDEBUG)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

add_library(waitless_bench_harness STATIC runner.cc states.cc summary.cc table.cc timed_run.cc
                                          workload.cc)
target_link_libraries(waitless_bench_harness PUBLIC waitless::waitless benchmark::benchmark)
waitless_strict(waitless_bench_harness)

# The operations keep their place in a cache line when the code linked before them changes size.
set_source_files_properties(states.cc PROPERTIES COMPILE_OPTIONS -falign-functions=64
                                                 SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(
  waitless_bench
  core_latency.cc
  main.cc
  registry.cc
  subjects/bare.cc
  subjects/ceiling.cc
  subjects/lock_free.cc
  subjects/locks.cc
  subjects/wait_free.cc)
target_link_libraries(waitless_bench PRIVATE waitless_bench_harness absl::synchronization)
waitless_strict(waitless_bench)

if(XENIUM_INCLUDE_DIR)
  target_sources(waitless_bench PRIVATE subjects/left_right.cc)
  target_include_directories(waitless_bench SYSTEM PRIVATE "${XENIUM_INCLUDE_DIR}")
else()
  message(STATUS "xenium not found: waitless_bench leaves out left_right")
endif()

add_executable(waitless_bench_memory memory/checks.cc memory/heap_meter.cc memory/main.cc)
target_link_libraries(waitless_bench_memory PRIVATE waitless_bench_harness)
waitless_strict(waitless_bench_memory)

if(BUILD_TESTING)
  waitless_add_tests(bench_test FOLDERS experiments/benchmarks LIBRARIES waitless_bench_harness)
endif()
