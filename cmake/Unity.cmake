# Unity builds. Most of a source's compile time goes into headers and instantiations that its
# neighbours share, so each target's sources are compiled together unless CMAKE_UNITY_BUILD is OFF.

if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)

# Divides the sources of `target` into units: one for each regular expression that follows, of the
# paths that match it first, and one of the rest. Paths count from the top of the source tree.
function(waitless_divide_into_units target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE path)
    set(unit 0)
    foreach(pattern IN LISTS ARGN)
      if(path MATCHES "${pattern}")
        break()
      endif()
      math(EXPR unit "${unit} + 1")
    endforeach()
    set_source_files_properties("${source}" PROPERTIES UNITY_GROUP ${unit})
  endforeach()
endfunction()
