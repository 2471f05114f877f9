// Counts each thread's calls of the C allocator, which is where operator new and delete end up.
//
// A library that defined those functions would clash with a program that defines its own. So
// nothing is replaced at link time: while a counter exists, the entries for them in the loaded
// objects' global offset tables point to functions that count and pass the call on.

#ifndef WAITLESS_EXPERIMENTS_LAB_INTERNAL_HEAP_CALLS_H_
#define WAITLESS_EXPERIMENTS_LAB_INTERNAL_HEAP_CALLS_H_

#include <cstdint>
#include <vector>

namespace waitless::internal::bench {

// Adds to counts.heap_calls. One may exist at a time.
class HeapCallCounter {
 public:
  // An entry of a global offset table, and what it held.
  struct Entry {
    std::uintptr_t* place;
    std::uintptr_t original;
    bool read_only;
  };

  HeapCallCounter();
  HeapCallCounter(const HeapCallCounter&) = delete;
  HeapCallCounter& operator=(const HeapCallCounter&) = delete;
  ~HeapCallCounter();

  // Whether it saw a trial new and delete. It does not in a static program, or one whose operator
  // new does not call a shared library's malloc.
  [[nodiscard]] bool works() const { return works_; }

 private:
  std::vector<Entry> entries_;
  bool works_ = false;
};

}  // namespace waitless::internal::bench

#endif  // WAITLESS_EXPERIMENTS_LAB_INTERNAL_HEAP_CALLS_H_
