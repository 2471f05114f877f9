# The compiled library waitless::proofs. Each folder's sources are picked up by themselves.

waitless_glob(sources "*.cc" proofs)
list(FILTER sources EXCLUDE REGEX "_test\\.cc$|/testing/|^proofs/instrumented/")
list(TRANSFORM sources PREPEND "${PROJECT_SOURCE_DIR}/")

add_library(waitless_proofs STATIC ${sources})
add_library(waitless::proofs ALIAS waitless_proofs)
set_target_properties(waitless_proofs PROPERTIES EXPORT_NAME proofs POSITION_INDEPENDENT_CODE ON)
target_link_libraries(
  waitless_proofs
  PUBLIC waitless::waitless Boost::headers
  PRIVATE Boost::context absl::flat_hash_map absl::flat_hash_set absl::strings absl::str_format)
target_link_libraries(waitless_proofs PRIVATE waitless::cadical waitless::csv)
target_link_libraries(waitless_proofs PRIVATE taocpp::pegtl ZLIB::ZLIB)
target_link_libraries(waitless_proofs PRIVATE ${CMAKE_DL_LIBS})

# Without it the checker gives the same verdicts, in more runs.
find_path(WAITLESS_ZYDIS_INCLUDE_DIR Zydis/Zydis.h)
find_library(WAITLESS_ZYDIS_LIBRARY Zydis)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64" AND WAITLESS_ZYDIS_INCLUDE_DIR AND WAITLESS_ZYDIS_LIBRARY)
  target_compile_definitions(waitless_proofs PRIVATE WAITLESS_HAS_ZYDIS)
  target_include_directories(waitless_proofs SYSTEM PRIVATE "${WAITLESS_ZYDIS_INCLUDE_DIR}")
  target_link_libraries(waitless_proofs PRIVATE "${WAITLESS_ZYDIS_LIBRARY}")
else()
  message(STATUS "The checker will not skip failed retries. That needs: libzydis-dev, on x86-64")
endif()

waitless_divide_into_units(waitless_proofs "^proofs/history/" "^proofs/numbers/" "^proofs/vet/")

if(WAITLESS_HAS_INSTRUMENTED)
  add_subdirectory(instrumented)
endif()

if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(waitless_proofs PROPERTIES SYSTEM ON)
  return()
endif()
waitless_strict(waitless_proofs)
waitless_if_quick(waitless_proofs -O1)
# ThreadSanitizer would count each simulated call's first frame, which is never left.
if(WAITLESS_SANITIZER STREQUAL "thread")
  set_source_files_properties(internal/run/fiber.cc PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread
                                                               SKIP_UNITY_BUILD_INCLUSION ON)
endif()

if(BUILD_TESTING)
  # One program for each part, so that each can be built alone.
  file(GLOB parts LIST_DIRECTORIES true CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *)
  list(FILTER parts EXCLUDE REGEX "\\.|^internal$|^testing$")
  list(JOIN parts "|" others)
  list(REMOVE_ITEM parts instrumented)
  foreach(part IN LISTS parts)
    waitless_add_tests(${part}_test FOLDERS proofs/${part} LIBRARIES waitless::proofs)
  endforeach()
  waitless_add_tests(proofs_test FOLDERS proofs EXCEPT "^proofs/(${others})/"
                     LIBRARIES waitless::proofs)
  set_source_files_properties(internal/search/retry_test.cc PROPERTIES COMPILE_OPTIONS -O2
                                                                       SKIP_UNITY_BUILD_INCLUSION ON)
endif()
