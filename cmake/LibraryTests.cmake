# The tests of the header-only layers.

waitless_add_tests(FOLDERS ${WAITLESS_LIBRARY_LAYERS} LIBRARIES absl::btree absl::flat_hash_map)

# Two plugins from one source, each with its own hidden copy of the library's inline variables.
if(TARGET universal_shared_library_test)
  foreach(name A B)
    string(TOLOWER "universal_plugin_${name}" plugin)
    add_library(${plugin} MODULE universal/testing/plugin.cc)
    target_link_libraries(${plugin} PRIVATE waitless::waitless)
    set_target_properties(${plugin} PROPERTIES CXX_VISIBILITY_PRESET hidden
                                               VISIBILITY_INLINES_HIDDEN ON)
    waitless_strict(${plugin})
    add_dependencies(universal_shared_library_test ${plugin})
    target_compile_definitions(universal_shared_library_test
                               PRIVATE "WAITLESS_PLUGIN_${name}=\"$<TARGET_FILE:${plugin}>\"")
  endforeach()
  target_link_libraries(universal_shared_library_test PRIVATE ${CMAKE_DL_LIBS})
endif()

# A sanitizer changes nothing about what compiles.
if(NOT WAITLESS_SANITIZER)
  waitless_add_header_checks(${WAITLESS_HEADERS})
  waitless_glob(misuse_sources "misuse.cc" ${WAITLESS_LIBRARY_LAYERS})
  foreach(source IN LISTS misuse_sources)
    waitless_add_misuse_tests("${source}")
  endforeach()
endif()
