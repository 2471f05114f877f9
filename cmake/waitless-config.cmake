include(CMakeFindDependencyMacro)
find_dependency(Threads)

include("${CMAKE_CURRENT_LIST_DIR}/waitless-targets.cmake")

# waitless::proofs is there if it was installed and its dependencies are found.
set(WAITLESS_PROOFS_MISSING "an installation built with WAITLESS_BUILD_PROOFS")
if(EXISTS "${CMAKE_CURRENT_LIST_DIR}/waitless-proofs-targets.cmake")
  include("${CMAKE_CURRENT_LIST_DIR}/ProofsDependencies.cmake")
endif()
if(NOT WAITLESS_PROOFS_MISSING)
  include("${CMAKE_CURRENT_LIST_DIR}/waitless-proofs-targets.cmake")
  set(waitless_proofs_FOUND TRUE)
elseif(waitless_FIND_REQUIRED_proofs)
  set(waitless_FOUND FALSE)
  set(waitless_NOT_FOUND_MESSAGE "waitless::proofs needs: ${WAITLESS_PROOFS_MISSING}")
endif()
