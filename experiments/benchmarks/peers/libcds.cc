// libcds's flat combining, with its default settings: whoever holds the lock makes everyone's
// calls.

#include <cds/algo/flat_combining.h>

#include "waitless/experiments/benchmarks/registry.h"

namespace waitless::internal::bench {
namespace {

namespace fc = cds::algo::flat_combining;

class FlatCombining : public fc::container {
 public:
  struct Posted : fc::publication_record {
    std::uint32_t operation = 0;
    Value result = 0;
  };

  explicit FlatCombining(const Setup& setup) : state_(setup.workload.initial) {}

  Value update(Thread /*me*/, Operation operation) { return call(updating, operation); }
  Value read(Thread /*me*/, Operation operation) { return call(reading, operation); }
  [[nodiscard]] Value digest() const { return state_.digest(); }

  // The combiner calls this.
  void fc_apply(Posted* posted) {
    const Operation operation(posted->operation);
    posted->result = posted->op() == updating ? state_.update(operation) : state_.read(operation);
  }

 private:
  static constexpr unsigned updating = fc::req_Operation;
  static constexpr unsigned reading = updating + 1;

  Value call(unsigned kind, Operation operation) {
    auto* posted = kernel_.acquire_record();
    posted->operation = operation.bits();
    kernel_.combine(kind, posted, *this);
    kernel_.release_record(posted);
    return posted->result;
  }

  fc::kernel<Posted> kernel_;
  State state_;
};

const Registration libcds_subjects({{.name = "libcds/flat-combining",
                                     .family = "peer",
                                     .progress = Progress::deadlock_free,
                                     .make = make<FlatCombining>,
                                     .usual = true}});

}  // namespace
}  // namespace waitless::internal::bench
