# waitless::instrumented: compiles a target as for ThreadSanitizer, and links it with the checker in
# place of the sanitizer's library.

waitless_glob(sources "*.cc" proofs/instrumented/internal)
list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/")

add_library(waitless_instrumented STATIC ${sources})
add_library(waitless::instrumented ALIAS waitless_instrumented)
set_target_properties(waitless_instrumented PROPERTIES EXPORT_NAME instrumented)
target_link_libraries(
  waitless_instrumented
  PUBLIC waitless::proofs atomic
  PRIVATE waitless::dw absl::flat_hash_map absl::flat_hash_set absl::strings ${CMAKE_DL_LIBS})

# Without __SANITIZE_THREAD__, libraries compile as they ship. libstdc++ alone is told, since its
# shared_ptr otherwise reads two counts as one word.
set(gcc_options -Wno-tsan -U__SANITIZE_THREAD__ -D_GLIBCXX_TSAN=1
                --param=tsan-instrument-func-entry-exit=0 -mstringop-strategy=libcall)
set(clang_options -fno-sanitize-thread-func-entry-exit -mcx16)
target_compile_options(
  waitless_instrumented
  PRIVATE -mcx16 -mno-red-zone
  INTERFACE -fsanitize=thread -g -fno-lto -fno-optimize-sibling-calls -U_FORTIFY_SOURCE
            -fno-builtin-memcpy -fno-builtin-memmove -fno-builtin-memset -fno-builtin-memcmp
            "$<$<CXX_COMPILER_ID:GNU>:${gcc_options}>"
            "$<$<CXX_COMPILER_ID:Clang>:${clang_options}>")
target_link_options(waitless_instrumented INTERFACE
                    "LINKER:--wrap=_ZNK7testing8internal12AssertHelperaSERKNS_7MessageE")

if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(waitless_instrumented PROPERTIES SYSTEM ON)
  waitless_refuse_sanitizers()
  return()
endif()
waitless_strict(waitless_instrumented)
waitless_if_quick(waitless_instrumented -O1)

if(BUILD_TESTING)
  waitless_add_tests(instrumented_test FOLDERS proofs/instrumented LIBRARIES waitless::instrumented)
endif()
