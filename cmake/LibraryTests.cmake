# The tests of the header-only layers.

set(elsewhere "out_of_memory_test")
if(WAITLESS_SANITIZER STREQUAL "thread")
  string(APPEND elsewhere "|/(wait_free|schedule|shorthand)_test") # One thread runs at a time.
endif()
waitless_add_tests(
  library_test
  FOLDERS ${WAITLESS_LIBRARY_LAYERS}
  EXCEPT "${elsewhere}"
  LIBRARIES absl::btree absl::flat_hash_map ${CMAKE_DL_LIBS})

# With these sanitizers, optimising takes longer than it saves, but for the stepped schedules.
if(WAITLESS_SANITIZER MATCHES "address")
  target_compile_options(library_test PRIVATE -O0)
  set_source_files_properties(universal/schedule_test.cc PROPERTIES COMPILE_OPTIONS -O1
                                                                    SKIP_UNITY_BUILD_INCLUSION ON)
endif()

# It replaces operator new.
waitless_add_test_program(out_of_memory_test SOURCES universal/out_of_memory_test.cc)

add_executable(without_fences registers/testing/without_fences.cc)
target_link_libraries(without_fences PRIVATE waitless::waitless)
waitless_strict(without_fences)
add_test(NAME registers/testing/without_fences COMMAND without_fences)

# Two plugins from one source, each with its own hidden copy of the library's inline variables.
foreach(name A B)
  string(TOLOWER "universal_plugin_${name}" plugin)
  add_library(${plugin} MODULE universal/testing/plugin.cc)
  target_link_libraries(${plugin} PRIVATE waitless::waitless)
  set_target_properties(${plugin} PROPERTIES CXX_VISIBILITY_PRESET hidden
                                             VISIBILITY_INLINES_HIDDEN ON)
  waitless_strict(${plugin})
  add_dependencies(library_test ${plugin})
  target_compile_definitions(library_test
                             PRIVATE "WAITLESS_PLUGIN_${name}=\"$<TARGET_FILE:${plugin}>\"")
endforeach()

# A sanitizer changes nothing about what compiles.
if(NOT WAITLESS_SANITIZER)
  set(public_headers ${WAITLESS_HEADERS} ${WAITLESS_PROOFS_HEADERS})
  list(FILTER public_headers EXCLUDE REGEX "/internal/")
  waitless_add_header_checks(${public_headers})
  waitless_glob(pages "*.md" docs)
  waitless_add_doc_examples(README.md ${pages})
  waitless_glob(misuse_sources "misuse.cc" ${WAITLESS_LIBRARY_LAYERS})
  foreach(source IN LISTS misuse_sources)
    waitless_add_misuse_tests("${source}")
  endforeach()
endif()
