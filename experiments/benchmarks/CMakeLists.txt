# `waitless bench`: the built-in workloads, and the subjects that waitless::lab does not have.

set(WAITLESS_EXTRA_SUBJECTS "" CACHE STRING "Sources outside the tree that register subjects")
set(WAITLESS_EXTRA_INCLUDES "" CACHE STRING "Folders of the headers that those sources need")

# Figures are comparable only under these settings, so they hold in every build type, but for
# a quick build.
add_compile_definitions(NDEBUG)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
set(command "${PROJECT_SOURCE_DIR}/experiments/command")

# Everything but the verb. Each part is a library of objects, since subjects register themselves.
add_library(waitless_bench_parts INTERFACE)
function(waitless_add_bench_part name level)
  cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "SOURCES;LIBRARIES;INCLUDES")
  set(target waitless_bench_${name})
  if(WAITLESS_QUICK_BUILD AND NOT name MATCHES "^(heap|simulator|outside)$")
    set(target waitless_bench_unoptimised)
    set(level -O0)
  endif()
  if(NOT TARGET ${target})
    add_library(${target} OBJECT)
    target_compile_options(${target} PRIVATE ${level})
    target_link_libraries(waitless_bench_parts INTERFACE ${target} $<TARGET_OBJECTS:${target}>)
  endif()
  target_sources(${target} PRIVATE ${arg_SOURCES})
  target_link_libraries(${target} PUBLIC waitless::lab ${arg_LIBRARIES})
  target_include_directories(${target} SYSTEM PRIVATE ${arg_INCLUDES})
  if(NOT name STREQUAL "outside")
    waitless_strict(${target})
  endif()
endfunction()

# The operations keep their place in a cache line when the code linked before them changes size.
waitless_add_bench_part(workloads "-O2;-falign-functions=64" SOURCES workloads/workloads.cc)
waitless_add_bench_part(heap -O2 SOURCES memory/heap_meter.cc)
waitless_add_bench_part(
  subjects -O2
  SOURCES subjects/specialists.cc subjects/counters.cc subjects/priority_queues.cc
          subjects/textbook.cc)
waitless_add_bench_part(locks -O2 SOURCES subjects/locks.cc LIBRARIES absl::synchronization)
# Alone, the constructions are inlined as they would be in a user's program.
waitless_add_bench_part(constructions -O2 SOURCES subjects/constructions.cc)
waitless_add_bench_part(memory -O1 SOURCES memory/checks.cc)
waitless_add_bench_part(simulator -O1 SOURCES simulation/simulation.cc
                        LIBRARIES absl::flat_hash_map Boost::context)
waitless_add_bench_part(simulated -O0 SOURCES simulation/counters.cc)
waitless_add_bench_part(
  plan -O0
  SOURCES registry.cc plan/presets.cc plan/request.cc plan/runner.cc plan/targets.cc
  LIBRARIES benchmark::benchmark absl::str_format)

if(WAITLESS_QUICK_BUILD)
  target_compile_definitions(waitless_bench_unoptimised PRIVATE WAITLESS_QUICK_BUILD)
endif()

find_path(XENIUM_INCLUDE_DIR xenium/left_right.hpp)
find_path(LIBCDS_INCLUDE_DIR cds/init.h)
find_library(LIBCDS_LIBRARY NAMES cds-s cds)
find_package(Boost CONFIG QUIET COMPONENTS thread)
find_package(TBB CONFIG QUIET)
set(peers "")
if(XENIUM_INCLUDE_DIR)
  list(APPEND peers SOURCES peers/xenium.cc INCLUDES "${XENIUM_INCLUDE_DIR}")
endif()
if(LIBCDS_INCLUDE_DIR AND LIBCDS_LIBRARY AND TARGET Boost::thread)
  list(APPEND peers SOURCES peers/libcds.cc INCLUDES "${LIBCDS_INCLUDE_DIR}"
       LIBRARIES "${LIBCDS_LIBRARY}" Boost::thread)
endif()
if(TBB_FOUND)
  list(APPEND peers SOURCES peers/tbb.cc LIBRARIES TBB::tbb)
endif()
if(peers)
  waitless_add_bench_part(peer_subjects -O2 ${peers})
endif()
if(WAITLESS_EXTRA_SUBJECTS)
  waitless_add_bench_part(outside -O2 SOURCES ${WAITLESS_EXTRA_SUBJECTS}
                          INCLUDES ${WAITLESS_EXTRA_INCLUDES})
endif()

add_library(waitless_bench_verb OBJECT "${command}/bench.cc")
target_link_libraries(waitless_bench_verb PUBLIC waitless::lab nlohmann_json::nlohmann_json)
target_compile_options(waitless_bench_verb PRIVATE -O0)
waitless_strict(waitless_bench_verb)
target_link_libraries(waitless_command PRIVATE waitless_bench_verb waitless_bench_parts)

# The command with this verb alone, which spares scripts/bench the catalogue's compile time.
add_executable(waitless_bench EXCLUDE_FROM_ALL "${command}/command.cc" "${command}/main.cc"
                                               "${command}/output.cc")
set_target_properties(waitless_bench PROPERTIES OUTPUT_NAME waitless EXPORT_COMPILE_COMMANDS OFF)
target_link_libraries(waitless_bench PRIVATE waitless_bench_verb waitless_bench_parts CLI11::CLI11)
target_compile_definitions(waitless_bench PRIVATE "WAITLESS_VERSION=\"${PROJECT_VERSION}\"")
target_compile_options(waitless_bench PRIVATE -O0)

if(BUILD_TESTING)
  waitless_glob(tests "*_test.cc" experiments/benchmarks)
  waitless_add_test_program(bench_test SOURCES ${tests} experiments/command/bench_test.cc
                            LIBRARIES waitless_bench_parts nlohmann_json::nlohmann_json)
  target_compile_options(bench_test PRIVATE -O0)
  add_dependencies(bench_test waitless_command)
  target_compile_definitions(bench_test
                             PRIVATE "WAITLESS_COMMAND=\"$<TARGET_FILE:waitless_command>\"")
endif()
