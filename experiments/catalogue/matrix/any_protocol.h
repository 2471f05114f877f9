// Any protocol behind one type. A construction is then compiled once for each wrapped class, and
// not once more for each protocol, which is what keeps the matrix quick to build.

#ifndef WAITLESS_EXPERIMENTS_MATRIX_ANY_PROTOCOL_H_
#define WAITLESS_EXPERIMENTS_MATRIX_ANY_PROTOCOL_H_

#include <bit>
#include <boost/hana/for_each.hpp>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "waitless/experiments/catalogue/consensus/protocols.h"
#include "waitless/registers/storage.h"

namespace waitless::matrix {

template <MemoryPolicy Memory>
struct WordProtocol {
  virtual ~WordProtocol() = default;
  virtual std::uintptr_t decide(Thread me, std::uintptr_t mine) = 0;
  virtual void dispose() noexcept = 0;
};

template <Consensus Protocol, MemoryPolicy Memory>
struct WordProtocolOf final : WordProtocol<Memory> {
  explicit WordProtocolOf(std::size_t threads) : protocol(threads) {}

  std::uintptr_t decide(Thread me, std::uintptr_t mine) override {
    return protocol.decide(me, mine);
  }
  void dispose() noexcept override { destroy<Memory>(this); }

  Protocol protocol;
};

template <MemoryPolicy Memory>
struct Row : catalogue::ProtocolFacts {
  std::size_t max_threads;
  Progress progress;
  WordProtocol<Memory>* (*make)(std::size_t threads);
};

template <MemoryPolicy Memory>
std::vector<Row<Memory>> rows() {
  std::vector<Row<Memory>> all;
  boost::hana::for_each(catalogue::protocols, [&]<Storable Each>(const Each& each) {
    using Protocol = typename Each::template Protocol<std::uintptr_t, Memory>;
    const auto make = [](std::size_t threads) -> WordProtocol<Memory>* {
      return create<WordProtocolOf<Protocol, Memory>, Memory>(threads);
    };
    all.push_back({each, Protocol::max_threads, Protocol::progress, make});
  });
  return all;
}

template <std::copy_constructible Word, MemoryPolicy Memory>
class AnyProtocol {
 public:
  using Value = Word;
  static constexpr std::size_t max_threads = unbounded_threads;

  AnyProtocol(const Row<Memory>& row, std::size_t threads) : protocol_(row.make(threads)) {}
  AnyProtocol(const AnyProtocol&) = delete;
  AnyProtocol& operator=(const AnyProtocol&) = delete;
  ~AnyProtocol() { protocol_->dispose(); }

  Value decide(Thread me, Value mine) {
    return std::bit_cast<Value>(protocol_->decide(me, std::bit_cast<std::uintptr_t>(mine)));
  }

 private:
  WordProtocol<Memory>* protocol_;
};

}  // namespace waitless::matrix

#endif  // WAITLESS_EXPERIMENTS_MATRIX_ANY_PROTOCOL_H_
