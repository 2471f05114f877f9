// libcds's structures, with its default settings, and with hazard pointers unless RCU is named.

// clang-format off: a container's adapter must come before the container.
#include <cds/init.h>
#include <cds/gc/hp.h>
#include <cds/urcu/general_buffered.h>
#include <cds/container/cuckoo_set.h>
#include <cds/container/lazy_list_hp.h>
#include <cds/container/michael_list_hp.h>
#include <cds/container/mspriority_queue.h>
#include <cds/container/msqueue.h>
#include <cds/container/rwqueue.h>
#include <cds/container/skip_list_set_hp.h>
#include <cds/container/skip_list_set_rcu.h>
#include <cds/container/split_list_set.h>
#include <cds/container/striped_set/std_list.h>
#include <cds/container/striped_set.h>
#include <cds/container/treiber_stack.h>
// clang-format on

#include <cstddef>
#include <cstdint>
#include <functional>
#include <list>
#include <optional>
#include <tuple>
#include "waitless/experiments/baselines/hash.h"
#include "waitless/experiments/benchmarks/baselines/race.h"
#include "waitless/registers/native_memory.h"

namespace waitless::baselines::peers {
namespace libcds {
namespace {

namespace cc = cds::container;
using Key = std::uint64_t;
using Hazards = cds::gc::HP;

struct Attached {
  static void enter() { cds::threading::Manager::attachThread(); }
  static void leave() { cds::threading::Manager::detachThread(); }
};

template <Storable Container>
struct Stack : Attached {
  explicit Stack(std::size_t /*threads*/) {}

  void push(Thread /*me*/, Key value) { container.push(value); }
  std::optional<Key> pop(Thread /*me*/) {
    Key value = 0;
    return container.pop(value) ? std::optional(value) : std::nullopt;
  }

  Container container;
};

// A queue has push() and pop() too.
template <Storable Container>
using Queue = Stack<Container>;

template <Storable Container, std::size_t... arguments>
struct Set : Attached {
  explicit Set(std::size_t /*threads*/) : container(arguments...) {}

  bool insert(Thread /*me*/, Key key) { return container.insert(key); }
  bool erase(Thread /*me*/, Key key) { return container.erase(key); }
  bool contains(Thread /*me*/, Key key) { return container.contains(key); }

  Container container;
};

using Less = cds::opt::less<std::less<>>;
using Hash = cds::opt::hash<std::hash<Key>>;
using Eliminating = cc::treiber_stack::make_traits<cds::opt::enable_elimination<true>>::type;
using Split = cc::split_list::make_traits<
    cc::split_list::ordered_list<cc::michael_list_tag>, Hash,
    cc::split_list::ordered_list_traits<cc::michael_list::make_traits<Less>::type>>::type;
using Skiplist = cc::SkipListSet<Hazards, Key, cc::skip_list::make_traits<Less>::type>;
// As ours: spin locks, and a bucket for each key.
using Striped = cc::StripedSet<std::list<Key>, Hash, Less,
                               cds::opt::mutex_policy<cc::striped_set::striping<cds::sync::spin>>,
                               cds::opt::resizing_policy<cc::striped_set::load_factor_resizing<1>>>;
// These two need reentrant locks, and get spin locks too.
using Spin = cds::sync::reentrant_spin32;
using Refinable =
    cc::StripedSet<std::list<Key>, Hash, Less,
                   cds::opt::mutex_policy<cc::striped_set::refinable<Spin>>,
                   cds::opt::resizing_policy<cc::striped_set::load_factor_resizing<1>>>;

// The same two hash functions as ours.
template <unsigned shift>
struct CuckooHasher {
  std::size_t operator()(Key key) const { return hash_of<NativeMemory>(key) >> shift; }
};
using Cuckoo = cc::CuckooSet<
    Key, cc::cuckoo::make_traits<cds::opt::hash<std::tuple<CuckooHasher<0>, CuckooHasher<32>>>,
                                 cds::opt::equal_to<std::equal_to<>>,
                                 cc::cuckoo::probeset_type<cc::cuckoo::vector<4>>,
                                 cds::opt::mutex_policy<cc::cuckoo::striping<Spin>>>::type>;

// libcds has no lazy skip list. Of its ways to free nodes, this is the nearest to epochs.
using Rcu = cds::urcu::gc<cds::urcu::general_buffered<>>;
using RcuSkiplist = cc::SkipListSet<Rcu, Key, cc::skip_list::make_traits<Less>::type>;

struct Heap {
  explicit Heap(std::size_t /*threads*/) : heap(heap_capacity + 1) {}

  void add(Thread /*me*/, Key item, Key /*score*/) { heap.push(item); }
  std::optional<Key> remove_min(Thread /*me*/) {
    Key item = 0;
    return heap.pop(item) ? std::optional(item) : std::nullopt;
  }

  cc::MSPriorityQueue<Key, cc::mspriority_queue::make_traits<cds::opt::less<std::greater<>>>::type>
      heap;
};

}  // namespace
}  // namespace libcds

void add_libcds() {
  using namespace libcds;
  cds::Initialize();
  static const Hazards hazards(Skiplist::c_nHazardPtrCount, max_threads + 1);
  static const Rcu rcu;
  add("backoff-lock/libcds", time_lock<cds::sync::spin>);
  add("treiber/libcds", time_pool<Stack<cc::TreiberStack<Hazards, Key>>>);
  add("elimination/libcds", time_pool<Stack<cc::TreiberStack<Hazards, Key, Eliminating>>>);
  add("two-lock/libcds", time_pool<Queue<cc::RWQueue<Key>>>);
  add("michael-scott/libcds", time_pool<Queue<cc::MSQueue<Hazards, Key>>>);
  add("lazy-list/libcds",
      time_set<Set<cc::LazyList<Hazards, Key, cc::lazy_list::make_traits<Less>::type>>, list_keys>);
  add("lock-free-list/libcds",
      time_set<Set<cc::MichaelList<Hazards, Key, cc::michael_list::make_traits<Less>::type>>,
               list_keys>);
  add("striped-hash/libcds", time_set<Set<Striped, 64>, table_keys>);
  add("split-ordered/libcds",
      time_set<Set<cc::SplitListSet<Hazards, Key, Split>, table_keys, 1>, table_keys>);
  add("skiplist/libcds", time_set<Set<Skiplist>, table_keys>);
  add("refinable-hash/libcds", time_set<Set<Refinable, 64>, table_keys>);
  add("cuckoo/libcds", time_set<Set<Cuckoo, 64, 4, 2>, table_keys>);
  add("lazy-skiplist/libcds", time_set<Set<RcuSkiplist>, table_keys>);
  add("heap/libcds", time_priority_queue<Heap>);
}

}  // namespace waitless::baselines::peers
