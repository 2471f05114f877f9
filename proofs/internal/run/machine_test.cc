// What any run can get wrong, whatever is claimed of it.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <atomic>
#include <csignal>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <vector>

#include "waitless/proofs/check.h"
#include "waitless/proofs/testing/specimens.h"

namespace waitless::machine_test {
namespace {

using test::Int;
using test::Sim;
using testing::HasSubstr;

struct Node {
  Int count;
};

struct Shared {
  ~Shared() { destroy<Sim>(node.load()); }

  Sim::Atomic<Node*> node{create<Node, Sim>()};
  Sim::Plain<int> total;
  Int flag;
};

std::string finding(const std::vector<claims::Body<Shared>>& bodies) {
  const Claim claim = claims::program<Shared>(bodies);
  const Report report = check(claim);
  if (!report.counterexample) return report.holds() ? "" : report.reason;
  EXPECT_EQ(replay(claim, report.counterexample->schedule).violated(), report.violated());
  return report.violated() + ": " + report.counterexample->explanation;
}

TEST(Faults, RacesOnPlainData) {
  const auto add = [](Shared& s) { ++s.total.modify(); };
  const auto look = [](Shared& s) { return s.total.read(); };
  EXPECT_THAT(finding({add, add}), HasSubstr("data race: Neither of two accesses to total"));
  EXPECT_THAT(finding({look, add}), HasSubstr("data race"));
  EXPECT_EQ(finding({look, look}), "");
}

TEST(Faults, PublicationWithoutRelease) {
  const auto publish = [](std::memory_order order) {
    return finding({[=](Shared& s) {
                      s.node.load()->count.store(1), destroy<Sim>(s.node.exchange(nullptr)),
                          s.flag.store(1), s.node.store(create<Node, Sim>(), order);
                    },
                    [](Shared& s) {
                      if (Node* node = s.flag.load() == 1 ? s.node.load() : nullptr)
                        node->count.load();
                    }});
  };
  EXPECT_THAT(publish(std::memory_order_relaxed),
              HasSubstr("data race: The construction of @1.count"));
  EXPECT_EQ(publish(std::memory_order_release), "");
}

TEST(Faults, UseAfterFree) {
  const auto use = [](Shared& s) {
    if (Node* node = s.node.load()) node->count.load();
  };
  const auto remove = [](Shared& s) { destroy<Sim>(s.node.exchange(nullptr)); };
  EXPECT_THAT(finding({use, remove}), HasSubstr("use after free"));
  EXPECT_THAT(finding({remove, use}), HasSubstr("use after free"));
  const auto careless = [](Shared& s) {
    Node* node = s.node.exchange(nullptr);
    destroy<Sim>(node);
    node->count.load();
  };
  EXPECT_THAT(finding({careless}), HasSubstr("count is used after it was destroyed"));
}

TEST(Faults, WrongFrees) {
  EXPECT_THAT(finding({[](Shared& s) { destroy<Sim>(s.node.load()); }}), HasSubstr("double free"));
  EXPECT_THAT(finding({[](Shared&) {
                std::byte* block = Sim::allocate(8, 8);
                Sim::deallocate(block, 8, 8);
                Sim::deallocate(block, 8, 8);
              }}),
              HasSubstr("double free"));
  EXPECT_THAT(finding({[](Shared&) { Sim::deallocate(Sim::allocate(8, 8), 4, 8); }}),
              HasSubstr("8 bytes is freed as one of 4"));
  EXPECT_THAT(finding({[](Shared&) { Sim::deallocate(Sim::allocate(8, 8) + 1, 7, 1); }}),
              HasSubstr("invalid free"));
}

TEST(Faults, Leaks) {
  EXPECT_THAT(finding({[](Shared&) { Sim::allocate(24, 8); }}),
              HasSubstr("leak: Block @1, of 24 bytes"));
  const auto forgetful = [](Shared&) { (new Node())->count.load(); };
  EXPECT_THAT(finding({forgetful}), HasSubstr("leak: count outlives"));
  EXPECT_EQ(finding({[](Shared&) { Sim::local<std::vector<int>>().push_back(1); }}), "");
}

TEST(Faults, CrashesEndTheRunAndNotTheProcess) {
  EXPECT_THAT(finding({[](Shared&) { std::abort(); }}),
              HasSubstr("crash: The code under test dies of SIGABRT"));
  EXPECT_THAT(finding({[](Shared& s) { s.flag.store(1); },
                       [](Shared& s) {
                         if (s.flag.load() == 0) std::raise(SIGSEGV);
                       }}),
              HasSubstr("SIGSEGV"));
  EXPECT_THAT(finding({[](Shared&) {
                internal::runtime::load(nullptr, std::memory_order_seq_cst, Site());
              }}),
              HasSubstr("null pointer"));
}

TEST(Faults, Exceptions) {
  EXPECT_THAT(finding({[](Shared&) { throw std::runtime_error("no luck"); }}),
              HasSubstr("exception: body 0 throws \"no luck\""));
  // Each thread has its own exception in flight, across switches.
  const auto rethrows = [](int mine) {
    return [mine](Shared& s) {
      try {
        try {
          throw int{mine};
        } catch (int) {
          s.flag.fetch_add(1), s.flag.fetch_add(1);
          throw;
        }
      } catch (int caught) {
        expect(caught == mine, "another's exception");
      }
    };
  };
  EXPECT_EQ(finding({rethrows(1), rethrows(2)}), "");
}

TEST(Faults, CodeThatDoesNotRepeat) {
  int runs = 0;
  EXPECT_THAT(finding({[&](Shared&) { return ++runs; }}), HasSubstr("does not do the same"));
  const auto add = [](Shared& s) { s.flag.fetch_add(1), s.flag.fetch_add(1); };
  runs = 0;
  EXPECT_THAT(finding({[&](Shared& s) {
                         if (++runs < 4) s.node.load();
                         add(s);
                       },
                       add}),
              HasSubstr("does not do the same"));
}

TEST(Faults, SimulatedMemoryOutsideACheck) { EXPECT_THROW(Int(), std::logic_error); }

}  // namespace
}  // namespace waitless::machine_test
