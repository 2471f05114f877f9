// SimulatedMemory::Atomic. It has the size of std::atomic, but the run keeps its values.

#ifndef WAITLESS_PROOFS_INTERNAL_SIMULATED_ATOMIC_H_
#define WAITLESS_PROOFS_INTERNAL_SIMULATED_ATOMIC_H_

#include <array>
#include <atomic>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <functional>
#include <type_traits>

#include "waitless/proofs/internal/format.h"
#include "waitless/proofs/internal/runtime.h"

namespace waitless::internal {

template <class Value>
concept Integer = std::integral<Value> && !std::same_as<Value, bool>;

template <class Value>
concept Addable = Integer<Value> || std::floating_point<Value> || std::is_pointer_v<Value>;

template <Storable Value>
class SimulatedAtomic {
  using Order = std::memory_order;
  using Delta = std::conditional_t<std::is_pointer_v<Value>, std::ptrdiff_t, Value>;
  static constexpr Order strongest = std::memory_order_seq_cst;
  static constexpr std::size_t size = sizeof(Value[1]);

  static_assert(std::is_trivially_copyable_v<Value> && size <= sizeof(Word),
                "waitless: an Atomic holds a trivially copyable value of at most 16 bytes; keep "
                "anything else in an Indivisible");

 public:
  using value_type = Value;
  static constexpr bool is_always_lock_free = true;

  SimulatedAtomic() : SimulatedAtomic(Value()) {}
  SimulatedAtomic(Value initial) {
    runtime::declare(self(), Holding::atomic, format_of<Value>, pack(initial));
  }
  SimulatedAtomic(const SimulatedAtomic&) = delete;
  SimulatedAtomic& operator=(const SimulatedAtomic&) = delete;
  ~SimulatedAtomic() { runtime::retire(self()); }

  [[nodiscard]] bool is_lock_free() const { return true; }

  Value load(Order order = strongest, Site site = Site::current()) const {
    return unpack(runtime::load(self(), order, site));
  }
  void store(Value value, Order order = strongest, Site site = Site::current()) {
    runtime::store(self(), pack(value), order, site);
  }
  Value exchange(Value value, Order order = strongest, Site site = Site::current()) {
    const Combine replace = [](Word /*old*/, Word operand) { return operand; };
    return unpack(runtime::modify(self(), replace, pack(value), order, "exchange", site));
  }

  bool compare_exchange_strong(Value& expected, Value desired, Order success, Order failure,
                               Site site = Site::current()) {
    return compare_exchange(expected, desired, false, success, failure, site);
  }
  bool compare_exchange_strong(Value& expected, Value desired, Order order = strongest,
                               Site site = Site::current()) {
    return compare_exchange(expected, desired, false, order, order, site);
  }
  bool compare_exchange_weak(Value& expected, Value desired, Order success, Order failure,
                             Site site = Site::current()) {
    return compare_exchange(expected, desired, true, success, failure, site);
  }
  bool compare_exchange_weak(Value& expected, Value desired, Order order = strongest,
                             Site site = Site::current()) {
    return compare_exchange(expected, desired, true, order, order, site);
  }

  Value fetch_add(Delta delta, Order order = strongest, Site site = Site::current())
    requires Addable<Value>
  {
    return fetch<std::plus<>>(delta, order, "fetch_add", site);
  }
  Value fetch_sub(Delta delta, Order order = strongest, Site site = Site::current())
    requires Addable<Value>
  {
    return fetch<std::minus<>>(delta, order, "fetch_sub", site);
  }
  Value fetch_and(Delta bits, Order order = strongest, Site site = Site::current())
    requires Integer<Value>
  {
    return fetch<std::bit_and<>>(bits, order, "fetch_and", site);
  }
  Value fetch_or(Delta bits, Order order = strongest, Site site = Site::current())
    requires Integer<Value>
  {
    return fetch<std::bit_or<>>(bits, order, "fetch_or", site);
  }
  Value fetch_xor(Delta bits, Order order = strongest, Site site = Site::current())
    requires Integer<Value>
  {
    return fetch<std::bit_xor<>>(bits, order, "fetch_xor", site);
  }

  void wait(Value old, Order order = strongest, Site site = Site::current()) const {
    runtime::wait(self(), pack(old), order, site);
  }
  void notify_one(Site site = Site::current()) { runtime::notify(self(), false, site); }
  void notify_all(Site site = Site::current()) { runtime::notify(self(), true, site); }

  // An operator cannot learn its caller's line.
  operator Value() const { return load(strongest, Site()); }
  Value operator=(Value value) {
    store(value, strongest, Site());
    return value;
  }
  Value operator++()
    requires Addable<Value>
  {
    return *this += 1;
  }
  Value operator--()
    requires Addable<Value>
  {
    return *this -= 1;
  }
  Value operator++(int)
    requires Addable<Value>
  {
    return fetch_add(1, strongest, Site());
  }
  Value operator--(int)
    requires Addable<Value>
  {
    return fetch_sub(1, strongest, Site());
  }
  Value operator+=(Delta delta)
    requires Addable<Value>
  {
    return combined<std::plus<>>(fetch_add(delta, strongest, Site()), delta);
  }
  Value operator-=(Delta delta)
    requires Addable<Value>
  {
    return combined<std::minus<>>(fetch_sub(delta, strongest, Site()), delta);
  }
  Value operator&=(Delta bits)
    requires Integer<Value>
  {
    return combined<std::bit_and<>>(fetch_and(bits, strongest, Site()), bits);
  }
  Value operator|=(Delta bits)
    requires Integer<Value>
  {
    return combined<std::bit_or<>>(fetch_or(bits, strongest, Site()), bits);
  }
  Value operator^=(Delta bits)
    requires Integer<Value>
  {
    return combined<std::bit_xor<>>(fetch_xor(bits, strongest, Site()), bits);
  }

 private:
  [[nodiscard]] Address self() const { return address_of(this); }

  template <Storable Packed>
  static Word pack(Packed value) {
#if __has_builtin(__builtin_clear_padding)
    __builtin_clear_padding(&value);
#endif
    Word word{};
    std::memcpy(word.data(), address_of(&value), sizeof(Packed[1]));
    return word;
  }

  template <Storable Packed = Value>
  static Packed unpack(Word word) {
    std::array<std::byte, sizeof(Packed[1])> bytes{};
    std::memcpy(bytes.data(), word.data(), bytes.size());
    return std::bit_cast<Packed>(bytes);
  }

  // Atomic integers wrap around, signed or not.
  template <std::default_initializable Operator>
  static Value combined(Value old, Delta delta) {
    if constexpr (Integer<Value>) {
      using Bits = std::make_unsigned_t<Value>;
      return static_cast<Value>(Operator()(static_cast<Bits>(old), static_cast<Bits>(delta)));
    } else {
      return Operator()(old, delta);
    }
  }

  template <std::default_initializable Operator>
  Value fetch(Delta delta, Order order, const char* name, Site site) {
    const Combine combine = [](Word old, Word operand) {
      return pack(combined<Operator>(unpack(old), unpack<Delta>(operand)));
    };
    return unpack(runtime::modify(self(), combine, pack(delta), order, name, site));
  }

  bool compare_exchange(Value& expected, Value desired, bool weak, Order success, Order failure,
                        Site site) {
    const Word seen = runtime::compare_exchange(self(), pack(expected), pack(desired), weak,
                                                success, failure, site);
    if (runtime::has_exchanged()) return true;
    expected = unpack(seen);
    return false;
  }

  alignas(std::atomic<Value>) std::array<std::byte, size> room_{};
};

}  // namespace waitless::internal

#endif  // WAITLESS_PROOFS_INTERNAL_SIMULATED_ATOMIC_H_
