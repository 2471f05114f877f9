# Programs that try the history checker at full size. `scripts/test deep-histories` and `fuzz` run them.

function(waitless_add_history_program name)
  add_executable(waitless_history_${name} EXCLUDE_FROM_ALL ${ARGN})
  waitless_strict(waitless_history_${name})
endfunction()

find_package(TBB CONFIG QUIET)
find_path(XENIUM_INCLUDE_DIR xenium/michael_scott_queue.hpp)
if(TBB_FOUND AND XENIUM_INCLUDE_DIR)
  waitless_add_history_program(deep deep.cc)
  target_link_libraries(waitless_history_deep PRIVATE waitless::proofs TBB::tbb)
  target_include_directories(waitless_history_deep SYSTEM PRIVATE "${XENIUM_INCLUDE_DIR}")
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  # Its own copy of the sources, so that the fuzzer can see their branches.
  waitless_glob(fuzzed "*.cc" proofs/history)
  list(FILTER fuzzed EXCLUDE REGEX "_test\\.cc$")
  list(APPEND fuzzed proofs/internal/budget.cc proofs/internal/html.cc
       proofs/internal/linearizer.cc proofs/internal/linearizer_best_first.cc
       proofs/internal/text_decoder.cc proofs/numbers/csv.cc proofs/numbers/relation.cc
       proofs/numbers/table.cc proofs/numbers/internal/cells.cc proofs/numbers/internal/names.cc
       proofs/numbers/internal/rows.cc)
  list(TRANSFORM fuzzed PREPEND "${PROJECT_SOURCE_DIR}/")
  add_library(waitless_history_fuzzed OBJECT EXCLUDE_FROM_ALL ${fuzzed})
  target_link_libraries(waitless_history_fuzzed PUBLIC waitless::waitless Boost::headers
                        absl::flat_hash_map absl::flat_hash_set absl::strings taocpp::pegtl
                        waitless::csv ZLIB::ZLIB)
  target_compile_options(waitless_history_fuzzed PUBLIC -fsanitize=fuzzer)
  target_link_options(waitless_history_fuzzed PUBLIC -fsanitize=fuzzer)
  waitless_divide_into_units(waitless_history_fuzzed "^proofs/history/" "^proofs/numbers/")
  # clang-tidy need not read them twice.
  set_target_properties(waitless_history_fuzzed PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

  waitless_add_history_program(fuzz fuzz.cc)
  target_link_libraries(waitless_history_fuzz PRIVATE waitless_history_fuzzed)
endif()
