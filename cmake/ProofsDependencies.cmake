# Finds what waitless::proofs needs, for this build and for users of the installed package. Sets
# WAITLESS_PROOFS_MISSING to the Debian names of what is not there.

set(WAITLESS_PROOFS_MISSING "")

macro(waitless_find_for_proofs debian_name package)
  find_package(${package} ${ARGN} QUIET)
  if(NOT ${package}_FOUND)
    list(APPEND WAITLESS_PROOFS_MISSING ${debian_name})
  endif()
endmacro()

waitless_find_for_proofs(libboost-context-dev Boost 1.74 CONFIG COMPONENTS context)
waitless_find_for_proofs(libabsl-dev absl CONFIG)
