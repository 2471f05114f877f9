# The tests of the header-only layers.

set(elsewhere "out_of_memory_test")
if(WAITLESS_SANITIZER STREQUAL "thread")
  string(APPEND elsewhere "|/(wait_free|schedule|waiting)_test") # One thread runs at a time.
endif()
waitless_add_tests(
  library_test
  FOLDERS ${WAITLESS_LIBRARY_LAYERS}
  EXCEPT "${elsewhere}"
  LIBRARIES absl::btree absl::flat_hash_map ${CMAKE_DL_LIBS})
waitless_divide_into_units(library_test "/(wait_free|wait_free_realtime|schedule|waiting|lifetime)_test")

# With these sanitizers, optimising takes longer than it saves, but for the stepped schedules.
if(WAITLESS_SANITIZER MATCHES "address")
  target_compile_options(library_test PRIVATE -O0)
  set_source_files_properties(universal/schedule_test.cc PROPERTIES COMPILE_OPTIONS -O1
                                                                    SKIP_UNITY_BUILD_INCLUSION ON)
endif()

# These instantiate every construction, and learn nothing more from an optimiser.
if(NOT WAITLESS_QUICK_BUILD)
  set_source_files_properties(universal/ordinary_class_test.cc
                              PROPERTIES COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)
endif()

# It replaces operator new.
waitless_add_test_program(out_of_memory_test SOURCES universal/out_of_memory_test.cc)

# The headers are compiled inside their tests, so a quick build can make those again, optimised.
set(plugin_users library_test)
if(WAITLESS_QUICK_BUILD)
  waitless_add_tests(
    library_optimised_test
    FOLDERS ${WAITLESS_LIBRARY_LAYERS}
    EXCEPT "${elsewhere}|ordinary_class_test"
    LIBRARIES absl::btree absl::flat_hash_map ${CMAKE_DL_LIBS})
  set_target_properties(library_optimised_test PROPERTIES UNITY_BUILD_MODE GROUP)
  waitless_add_test_program(library_optimised_test_of_memory SOURCES universal/out_of_memory_test.cc)
  foreach(target library_optimised_test library_optimised_test_of_memory)
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON EXPORT_COMPILE_COMMANDS OFF)
    target_compile_options(${target} PRIVATE -O2)
  endforeach()
  add_dependencies(library_optimised_test library_optimised_test_of_memory)
  list(APPEND plugin_users library_optimised_test)
endif()

# A sanitizer makes system calls of its own.
if(NOT WAITLESS_SANITIZER)
  add_executable(without_system_calls universal/testing/without_system_calls.cc)
  target_link_libraries(without_system_calls PRIVATE waitless::waitless)
  waitless_if_quick(without_system_calls -O0)
  waitless_strict(without_system_calls)
  add_test(NAME universal/testing/without_system_calls COMMAND without_system_calls)
  set_tests_properties(universal/testing/without_system_calls PROPERTIES SKIP_RETURN_CODE 77)
endif()

# Clang is the compiler that reuses the address, so its stage runs this too.
if(NOT WAITLESS_SANITIZER)
  add_executable(fibers universal/testing/fibers.cc)
  target_link_libraries(fibers PRIVATE waitless::waitless)
  target_compile_options(fibers PRIVATE -O2)
  waitless_strict(fibers)
  add_test(NAME universal/testing/fibers COMMAND fibers)
  set_tests_properties(universal/testing/fibers PROPERTIES LABELS optimised)
endif()

# Only where the compiler may fuse a multiplication and an addition does inlining change a result.
if(NOT WAITLESS_SANITIZER)
  add_executable(fused_arithmetic universal/testing/fused_arithmetic.cc)
  target_link_libraries(fused_arithmetic PRIVATE waitless::waitless)
  target_compile_options(fused_arithmetic PRIVATE -O2 -ffp-contract=fast)
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    target_compile_options(fused_arithmetic PRIVATE -mfma)
  endif()
  waitless_strict(fused_arithmetic)
  add_test(NAME universal/testing/fused_arithmetic COMMAND fused_arithmetic)
  set_tests_properties(universal/testing/fused_arithmetic PROPERTIES LABELS optimised
                                                                     SKIP_RETURN_CODE 77)
endif()

# Plugins from one source, each with its own hidden copy of the library's inline variables.
add_library(universal_plugin OBJECT universal/testing/plugin.cc)
target_link_libraries(universal_plugin PUBLIC waitless::waitless)
set_target_properties(universal_plugin PROPERTIES POSITION_INDEPENDENT_CODE ON
                      CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
# Otherwise GCC marks symbols that keep a library from ever being unloaded.
target_compile_options(universal_plugin PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-gnu-unique>)
waitless_strict(universal_plugin)
foreach(name A B)
  string(TOLOWER "universal_plugin_${name}" plugin)
  add_library(${plugin} MODULE)
  target_link_libraries(${plugin} PRIVATE universal_plugin)
  foreach(user IN LISTS plugin_users)
    add_dependencies(${user} ${plugin})
    target_compile_definitions(${user} PRIVATE "WAITLESS_PLUGIN_${name}=\"$<TARGET_FILE:${plugin}>\"")
  endforeach()
endforeach()

# A sanitizer changes nothing about what compiles.
if(NOT WAITLESS_SANITIZER)
  set(public_headers ${WAITLESS_HEADERS} ${WAITLESS_PROOFS_HEADERS})
  list(FILTER public_headers EXCLUDE REGEX "/internal/")
  waitless_add_header_checks(${public_headers})
  waitless_glob(pages "*.md" docs)
  waitless_add_doc_examples(README.md ${pages} cmake/released/manual-0.1.md)
  waitless_glob(misuse_sources "misuse.cc" ${WAITLESS_LIBRARY_LAYERS})
  foreach(source IN LISTS misuse_sources)
    waitless_add_misuse_tests("${source}")
  endforeach()
endif()
