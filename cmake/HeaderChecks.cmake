# Adds the target waitless_header_checks, which compiles each given header on its own. The header is
# included twice, to try its guard.
function(waitless_add_header_checks)
  add_library(waitless_header_checks OBJECT)
  target_link_libraries(waitless_header_checks PRIVATE waitless::waitless)
  waitless_strict(waitless_header_checks)
  foreach(header IN LISTS ARGN)
    set(source "${PROJECT_BINARY_DIR}/header_checks/${header}.cc")
    set(line "#include \"waitless/${header}\"")
    file(CONFIGURE OUTPUT "${source}"
         CONTENT "${line}\n${line}  // NOLINT(readability-duplicate-include)\n")
    target_sources(waitless_header_checks PRIVATE "${source}")
  endforeach()
endfunction()
