# It borrows one source of the checker's library, so as not to need that library's dependencies.
add_library(word_count_text STATIC "${PROJECT_SOURCE_DIR}/proofs/internal/text_decoder.cc"
                                   word_reader.cc)
target_link_libraries(word_count_text PUBLIC waitless::waitless)
waitless_strict(word_count_text)

add_executable(word_count word_count.cc counting.cc deadline.cc deadline_realtime.cc freeze.cc
                          latency.cc report.cc)
if(NOT WAITLESS_QUICK_BUILD)
  set_source_files_properties(deadline_realtime.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
waitless_if_quick(word_count -O0)
target_link_libraries(word_count PRIVATE word_count_text)
waitless_strict(word_count)

if(BUILD_TESTING)
  waitless_add_tests(examples_test FOLDERS experiments/examples LIBRARIES word_count_text)
  target_sources(examples_test PRIVATE latency.cc report.cc)
  add_dependencies(examples_test word_count)
  target_compile_definitions(examples_test
                             PRIVATE "WAITLESS_WORD_COUNT=\"$<TARGET_FILE:word_count>\"")
endif()
