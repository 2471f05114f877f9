# Adds the target waitless_header_checks, which compiles each given header on its own. The header is
# included twice, to try its guard. For clang-tidy, WAITLESS_JOIN_HEADERS makes one unit of them all.
function(waitless_add_header_checks)
  add_library(waitless_header_checks OBJECT EXCLUDE_FROM_ALL)
  target_link_libraries(waitless_header_checks PRIVATE waitless::waitless)
  waitless_strict(waitless_header_checks)
  set_target_properties(waitless_header_checks PROPERTIES UNITY_BUILD "${WAITLESS_JOIN_HEADERS}"
                                                          UNITY_BUILD_BATCH_SIZE 0)
  foreach(header IN LISTS ARGN)
    set(source "${PROJECT_BINARY_DIR}/header_checks/${header}.cc")
    set(line "#include \"waitless/${header}\"")
    file(CONFIGURE OUTPUT "${source}"
         CONTENT "${line}\n${line}  // NOLINT(readability-duplicate-include)\n")
    target_sources(waitless_header_checks PRIVATE "${source}")
  endforeach()
endfunction()
