# Checks WaitFree and other people's libraries as instrumented code.

add_executable(waitless_check_wait_free EXCLUDE_FROM_ALL wait_free.cc)
target_link_libraries(waitless_check_wait_free PRIVATE waitless::instrumented)
waitless_strict(waitless_check_wait_free)

foreach(header atomic_queue/atomic_queue.h concurrentqueue/concurrentqueue.h
               readerwriterqueue/readerwriterqueue.h xenium/seqlock.hpp)
  unset(folder)
  find_path(folder ${header} NO_CACHE)
  if(NOT folder)
    return()
  endif()
endforeach()
add_executable(waitless_check_libraries EXCLUDE_FROM_ALL libraries.cc)
target_link_libraries(waitless_check_libraries PRIVATE waitless::instrumented)
waitless_strict(waitless_check_libraries)
