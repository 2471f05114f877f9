// Zeroed address space of its own, which takes memory only where it is touched.

#ifndef WAITLESS_PROOFS_INTERNAL_RUN_MAPPING_H_
#define WAITLESS_PROOFS_INTERNAL_RUN_MAPPING_H_

#include <sys/mman.h>

#include <cstddef>
#include <new>

namespace waitless::internal {

class Mapping {
 public:
  explicit Mapping(std::size_t bytes) : bytes_(bytes) {
    auto* const mapped = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                              MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    begin_ = static_cast<std::byte*>(mapped);
  }
  Mapping(const Mapping&) = delete;
  Mapping& operator=(const Mapping&) = delete;
  ~Mapping() { munmap(begin_, bytes_); }

  [[nodiscard]] std::byte* begin() const { return begin_; }
  [[nodiscard]] std::byte* end() const { return begin_ + bytes_; }

 private:
  std::size_t bytes_;
  std::byte* begin_ = nullptr;
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_RUN_MAPPING_H_
