include(CMakeFindDependencyMacro)
find_dependency(Threads)

include("${CMAKE_CURRENT_LIST_DIR}/waitless-targets.cmake")

# Defines waitless::<name> if it was installed and its dependencies are found. The script
# <finder>Dependencies.cmake looks for those, and sets WAITLESS_<FINDER>_MISSING.
macro(_waitless_import name finder built_with)
  set(_waitless_targets "${CMAKE_CURRENT_LIST_DIR}/waitless-${name}-targets.cmake")
  set(_waitless_missing "an installation built with ${built_with}")
  if(EXISTS "${_waitless_targets}")
    include("${CMAKE_CURRENT_LIST_DIR}/${finder}Dependencies.cmake")
    string(TOUPPER "WAITLESS_${finder}_MISSING" _waitless_missing)
    list(JOIN ${_waitless_missing} " " _waitless_missing)
  endif()
  if(NOT _waitless_missing)
    include("${_waitless_targets}")
    set(waitless_${name}_FOUND TRUE)
  else()
    set(waitless_${name}_FOUND FALSE)
    if(waitless_FIND_REQUIRED_${name})
      set(waitless_FOUND FALSE)
      string(APPEND waitless_NOT_FOUND_MESSAGE "waitless::${name} needs: ${_waitless_missing}\n")
    endif()
  endif()
  unset(_waitless_targets)
  unset(_waitless_missing)
endmacro()

_waitless_import(proofs Proofs WAITLESS_BUILD_PROOFS)
_waitless_import(instrumented Instrumented "WAITLESS_BUILD_PROOFS and libdw-dev")
_waitless_import(lab Proofs WAITLESS_BUILD_LAB)

if(waitless_instrumented_FOUND)
  waitless_refuse_sanitizers()
endif()

foreach(_waitless_name IN LISTS waitless_FIND_COMPONENTS)
  if(waitless_FIND_REQUIRED_${_waitless_name}
     AND NOT _waitless_name MATCHES "^(waitless|proofs|instrumented|lab)$")
    set(waitless_FOUND FALSE)
    string(APPEND waitless_NOT_FOUND_MESSAGE
           "There is no component '${_waitless_name}', only proofs, instrumented and lab\n")
  endif()
endforeach()
