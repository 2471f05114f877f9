// The matrix: each protocol, and so each primitive, under each construction, around each class.

#ifndef WAITLESS_EXPERIMENTS_MATRIX_CELLS_H_
#define WAITLESS_EXPERIMENTS_MATRIX_CELLS_H_

#include <gtest/gtest.h>

#include <algorithm>
#include <boost/hana/cartesian_product.hpp>
#include <boost/hana/for_each.hpp>
#include <boost/hana/fuse.hpp>
#include <boost/hana/tuple.hpp>
#include <concepts>
#include <cstddef>
#include <map>
#include <string>

#include "waitless/experiments/catalogue/matrix/any_protocol.h"
#include "waitless/objects/description.h"
#include "waitless/objects/queue.h"
#include "waitless/universal/lock_free_by_copy.h"
#include "waitless/universal/textbook_lock_free.h"
#include "waitless/universal/textbook_wait_free.h"
#include "waitless/universal/wait_free_by_copy.h"

namespace waitless::matrix {

// In each class, take() gives 0, 1, 2 and so on, and peek() what the next take() would.
inline auto classes() {
  using Map = std::map<std::string, int>;
  using Queue = sequential::PeekQueue<int>;
  const auto rotate = [](Queue& queue) {
    queue.enqueue(*queue.peek() + 2);
    return *queue.dequeue();
  };
  return boost::hana::make_tuple(
      describe(Map{{"key", 0}}, mutator("take", [](Map& map) { return map["key"]++; }),
               observer("peek", [](const Map& map) { return map.at("key"); })),
      describe(Queue({0, 1}), mutator("take", rotate),
               observer("peek", [](const Queue& queue) { return *queue.peek(); })));
}

template <template <class, template <class, class> class, class> class Construction, Replay replay>
struct OverProtocol {
  template <Sequential T, MemoryPolicy Memory>
  static auto make(const T& initial, std::size_t threads, const Row<Memory>& row) {
    using Object = Construction<T, AnyProtocol, Memory>;
    return Object(initial, {.max_threads = threads}, replay,
                  [&row](std::size_t count) { return typename Object::Slot(row, count); });
  }
};

// These have their consensus built in: one compare-and-swap.
template <template <class, class> class Construction>
struct OverCas {
  template <Sequential T, MemoryPolicy Memory>
  static auto make(const T& initial, std::size_t threads, const Row<Memory>& /*row*/) {
    return Construction<T, Memory>(initial, {.max_threads = threads});
  }
};

// Calls visit(construction, description) for each cell of a row.
template <MemoryPolicy Memory, Storable Visit>
void for_each_cell(const Row<Memory>& row, Visit visit) {
  namespace hana = boost::hana;
  const auto cross = [&]<Storable Constructions>(Constructions constructions) {
    hana::for_each(hana::cartesian_product(hana::make_tuple(constructions, classes())),
                   hana::fuse(visit));
  };
  cross(hana::make_tuple(OverProtocol<TextbookLockFree, Replay::whole_log>(),
                         OverProtocol<TextbookWaitFree, Replay::from_cursor>()));
  if (row.name == "cas")
    cross(hana::make_tuple(OverCas<LockFreeByCopy>(), OverCas<WaitFreeByCopy>()));
}

// Names a row's tests after it.
struct RowName {
  template <MemoryPolicy Memory>
  std::string operator()(const testing::TestParamInfo<Row<Memory>>& info) const {
    std::string name(info.param.name);
    std::ranges::replace(name, '-', '_');
    return name;
  }
};

template <MemoryPolicy Memory>
void PrintTo(const Row<Memory>& row, std::ostream* out) {
  *out << row.name;
}

}  // namespace waitless::matrix

#endif  // WAITLESS_EXPERIMENTS_MATRIX_CELLS_H_
