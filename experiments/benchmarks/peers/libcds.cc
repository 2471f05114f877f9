// libcds's flat combining, with its default settings: whoever holds the lock makes everyone's
// calls.

#include <cds/algo/flat_combining.h>

#include <cstddef>
#include <functional>
#include <memory>
#include <new>
#include <optional>
#include <tuple>
#include <type_traits>
#include <utility>

#include "waitless/experiments/benchmarks/registry.h"

namespace waitless::internal::bench {
namespace {

namespace fc = cds::algo::flat_combining;

class FlatCombining : public fc::container {
 public:
  // The call lies in the record itself, so the combiner fetches no line of the caller's stack.
  struct Posted : fc::publication_record {
    void (*run)(Posted&, State&) = nullptr;
    alignas(std::max_align_t) std::byte call[BuiltInCalls::update_bytes + 32] = {};
  };

  explicit FlatCombining(const Setup& setup) : state_(setup.workload.initial) {}

  template <Storable Method, Passable... Args>
  auto update(Thread /*me*/, const Method& method, Args&&... args) {
    using Call = CallOf<Method, std::decay_t<Args>...>;
    static_assert(sizeof(Call) <= sizeof(Posted::call));
    auto* posted = kernel_.acquire_record();
    Call* const call = ::new (posted->call) Call{{std::forward<Args>(args)...}, method};
    posted->run = Call::run;
    kernel_.combine(fc::req_Operation, posted, *this);
    kernel_.release_record(posted);
    const auto result = *call->result;
    std::destroy_at(call);
    return result;
  }
  template <Storable Method, Passable... Args>
  auto read(Thread me, const Method& method, Args&&... args) {
    return update(me, method, std::forward<Args>(args)...);
  }
  [[nodiscard]] Value digest() const { return state_.digest(); }

  // The combiner calls this.
  void fc_apply(Posted* posted) { posted->run(*posted, state_); }

 private:
  template <Storable Method, Storable... Args>
  struct CallOf {
    static void run(Posted& posted, State& state) {
      CallOf& call = *std::launder(reinterpret_cast<CallOf*>(posted.call));
      call.result = std::apply(
          [&](Args&... each) { return std::invoke(call.method, state, std::move(each)...); },
          call.args);
    }

    std::tuple<Args...> args;
    Method method;
    std::optional<std::invoke_result_t<Method, State&, Args...>> result = std::nullopt;
  };

  fc::kernel<Posted> kernel_;
  State state_;
};

const Registration libcds_subjects({{.name = "libcds/flat-combining",
                                     .family = "peer",
                                     .progress = Progress::deadlock_free,
                                     .make = general<FlatCombining>(),
                                     .usual = true}});

}  // namespace
}  // namespace waitless::internal::bench
